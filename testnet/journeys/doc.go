// Package journeys follows people from end to end: real nodes, driven by the
// real commands. It holds only tests, one journey to a file.
package journeys
