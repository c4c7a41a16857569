// Package committee holds rules.
package committee

import "github.com/repute-net/repute/reputation/rule"

// Feature is what this package adds to the state machine.
var Feature = rule.Feature{}
