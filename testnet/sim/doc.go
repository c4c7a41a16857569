// Package sim runs real nodes on a simulated network in virtual time, so that
// a test can watch days pass in seconds. Nothing touches a socket or a disk.
package sim
