// Package format1 holds what the first release stored, and tests that this
// release still opens all of it. See docs/compatibility.md.
package format1
