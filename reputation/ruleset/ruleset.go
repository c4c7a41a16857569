// Package ruleset keeps the ruleset in force, and lets two thirds of a network's
// founders replace it after a time lock.
package ruleset

import (
	"github.com/repute-net/repute/chain/event"
	"github.com/repute-net/repute/chain/params"
	"github.com/repute-net/repute/chain/refusal"
	"github.com/repute-net/repute/reputation/rule"
)

// The types of event.
const (
	TypePropose event.Type = "ruleset_propose"
	TypeSign    event.Type = "ruleset_sign"
)

// The codes with which these rules refuse an event.
const (
	NotASigner    refusal.Code = "not_a_signer"
	IDTaken       refusal.Code = "ruleset_id_taken"
	NoSuchRuleset refusal.Code = "no_such_ruleset"
	NotOpen       refusal.Code = "proposal_not_open"
	WrongHash     refusal.Code = "wrong_ruleset_hash"
	AlreadySigned refusal.Code = "already_signed"
)

// Feature is what this package adds to the state machine.
var Feature = rule.Feature{
	Kinds: []rule.Kind{
		{Type: TypePropose, Code: 95, HighValue: true, Prepare: prepareProposal},
		{Type: TypeSign, Code: 96, HighValue: true, Prepare: prepareSignature},
	},
	Genesis: found,
	Revoked: vacate,
}

func found(c *rule.Change, g *params.Genesis) error {
	first := Version{ID: g.Ruleset.ID, Hash: g.Ruleset.Hash(), AdoptedAt: g.Time, ValidFrom: g.Time}
	documents.Put(c, g.Ruleset.Canonical(), first.Hash[:])
	schedules.Put(c, schedule{Active: first.Hash})
	first.enter(c, 0)
	for _, founder := range g.Founders {
		account := founder.Account()
		seats.Put(c, seat{}, account[:])
	}
	seatCount.Put(c, len(g.Founders))
	return nil
}

func requireFounders(g *params.Genesis) error {
	if len(g.Founders) == 0 {
		return refusal.New(rule.NoRootOfTrust, "this network has no founders, so nobody can change its ruleset")
	}
	return nil
}

func dayMillis(v *rule.View) int64 { return v.Params.DaySeconds * 1000 }
