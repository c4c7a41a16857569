// Package jury holds rules.
package jury

import "github.com/repute-net/repute/reputation/rule"

// Feature is what this package adds to the state machine.
var Feature = rule.Feature{}
