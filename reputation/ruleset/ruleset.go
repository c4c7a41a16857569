// Package ruleset keeps the ruleset in force.
package ruleset

import (
	"github.com/repute-net/repute/chain/params"
	"github.com/repute-net/repute/reputation/rule"
)

// Feature is what this package adds to the state machine.
var Feature = rule.Feature{Genesis: found}

func found(c *rule.Change, g *params.Genesis) error {
	hash := g.Ruleset.Hash()
	documents.Put(c, g.Ruleset.Canonical(), hash[:])
	schedules.Put(c, schedule{Active: hash})
	return nil
}
