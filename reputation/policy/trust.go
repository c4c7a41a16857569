package policy

import (
	"fmt"

	"cel.dev/cel-go/cel"
	"cel.dev/cel-go/common/types"
	"cel.dev/cel-go/common/types/ref"

	"github.com/repute-net/repute/chain/refusal"
	"github.com/repute-net/repute/reputation/rule"
	"github.com/repute-net/repute/reputation/trust"
)

type trustEvidence struct {
	// rooted is false on a network without founders, where no rating helps.
	rooted     bool
	amount     int64 // millionths
	distrusted bool
	// immatureFor and countsIn are the blocks until the identity is mature, and
	// until a rating sent now counts.
	immatureFor, countsIn int64
}

var trustFacts = []*fact{
	{
		name: "trust", kind: cel.DoubleType,
		read:  func(s Subject) ref.Val { return fraction(s.trust.amount) },
		raise: earnTrust,
	},
	{
		name: "distrusted", kind: cel.BoolType, yes: "the identity is distrusted", no: "the identity is not distrusted",
		read: func(s Subject) ref.Val { return types.Bool(s.trust.distrusted) },
	},
	{
		name: "witness", kind: cel.BoolType, yes: "the identity is trusted enough to witness", no: "the identity is not trusted enough to witness",
		read: func(s Subject) ref.Val {
			return types.Bool(s.trust.amount > 0 && s.trust.amount >= trust.Witness.Threshold(&s.Params))
		},
		raise: func(s Subject, _ int64) string {
			return earnTrust(s, trust.Witness.Threshold(&s.Params)-s.trust.amount)
		},
	},
	{
		name: "mature", kind: cel.BoolType, yes: "the identity is mature", no: "the identity is not mature",
		read: func(s Subject) ref.Val { return types.Bool(s.Registered && s.trust.immatureFor == 0) },
		raise: func(s Subject, _ int64) string {
			return "wait about " + span(roundUp(s.trust.immatureFor*s.Params.BlockSeconds))
		},
	},
}

func earnTrust(s Subject, by int64) string {
	// Only a founder has all of it.
	if !s.trust.rooted || s.trust.amount+by >= rule.One {
		return ""
	}
	advice := fmt.Sprintf("gain %s more trust by being rated by identities that have some", show(fraction(by)))
	if s.trust.amount == 0 && by == 1 {
		advice = "get rated above 0 by an identity that has trust"
	}
	return fmt.Sprintf("%s (a rating made now counts in about %s)", advice, span(roundUp(s.trust.countsIn*s.Params.BlockSeconds)))
}

func (s *Subject) gatherTrust(v *rule.View) error {
	err := trust.RequireRoot(v)
	if err != nil && refusal.CodeOf(err) == "" {
		return err
	}
	now := int64(v.Block.Height)
	s.trust = trustEvidence{rooted: err == nil, countsIn: int64(trust.CountsFrom(v)) - now + 1, immatureFor: v.Params.MaturationBlocks}
	if !s.Registered {
		return nil
	}
	table, err := v.Table()
	if err != nil {
		return err
	}
	s.trust.immatureFor = max(int64(s.Identity.MatureAt)-now, 0)
	s.trust.distrusted = table.Distrusted(s.Identity.Account)
	if s.Identity.Authenticated() {
		s.trust.amount = table.Trust(s.Identity.Account)
	}
	return nil
}

// LeastTrust returns the least trust, in millionths and rounded up to a
// thousandth, at which a subject that is otherwise the same would be allowed.
// It is 0 if the policy asks for none, or if none would do.
func (p *Policy) LeastTrust(s Subject) int64 {
	for s.trust.amount = 0; s.trust.amount <= rule.One; s.trust.amount += rule.One / 1000 {
		if result, _, err := p.program.Eval(p.bind(s)); err == nil && result == types.True {
			return s.trust.amount
		}
	}
	return 0
}
