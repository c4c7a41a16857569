package policy

import (
	"fmt"
	"strings"

	"cel.dev/cel-go/cel"
	"cel.dev/cel-go/common/types/ref"

	"github.com/repute-net/repute/chain/params"
	"github.com/repute-net/repute/reputation/rule"
	"github.com/repute-net/repute/reputation/ruleset"
)

// scoreScale takes a score from the scale of the rules to that of policies, 0 to 100.
const scoreScale = 100

type vouchEvidence struct {
	scores [len(rule.Contexts)]rule.Score
	// rules is nil on a network without founders, where nobody has a score.
	rules *params.Ruleset
}

var vouchFacts = []*fact{scoreFact(rule.General), scoreFact(rule.Commerce), scoreFact(rule.Hiring)}

func scoreFact(ctx rule.Context) *fact {
	return &fact{
		name: "score." + ctx.String(), kind: cel.DoubleType,
		read:  func(s Subject) ref.Val { return fraction(s.vouch.scores[ctx].Value * scoreScale) },
		raise: func(s Subject, by int64) string { return earnScore(s, ctx, by) },
	}
}

// earnScore names each factor that has room left, unless all of them fall short.
func earnScore(s Subject, ctx rule.Context, by int64) string {
	rules, own := s.vouch.rules, s.vouch.scores[ctx]
	if rules == nil {
		return ""
	}
	var ways []string
	var reach int64
	for _, way := range []struct {
		weight params.Decimal
		room   int64
		how    string
	}{
		{rules.Weights.Alpha, int64(rules.Caps.K) - own.K, "proving personhood through the web of trust, an accredited pool or an accredited credential"},
		{rules.Weights.Gamma, int64(rules.Caps.V) - own.V, "getting vouches in " + ctx.String() + " from people in different circles"},
		{rules.Weights.Beta, int64(rules.Caps.A) - own.A, "anchoring other accredited credentials"},
		{rules.Weights.Delta, own.R, "outlasting or overturning the verdicts against the identity"},
		{rules.Weights.Tau, int64(rules.Caps.T) - own.T, "staying present"},
	} {
		if points := int64(way.weight) * way.room / rule.One * scoreScale; points > 0 {
			reach += points
			ways = append(ways, fmt.Sprintf("%s (up to %s)", way.how, show(fraction(points))))
		}
	}
	if reach < by {
		return ""
	}
	return fmt.Sprintf("gain %s more points by %s; what happens now counts in about %s",
		show(fraction(by)), strings.Join(ways, ", by "), span(roundUp(s.trust.countsIn*s.Params.BlockSeconds)))
}

// gatherVouch follows gatherTrust, which finds whether the network has a root.
func (s *Subject) gatherVouch(v *rule.View) (err error) {
	if !s.trust.rooted {
		return nil
	}
	if s.vouch.rules, err = ruleset.Active(v); err != nil || !s.Registered || !s.Identity.Authenticated() {
		return err
	}
	table, err := v.Table()
	if err != nil {
		return err
	}
	for _, ctx := range rule.Contexts {
		s.vouch.scores[ctx] = table.Score(s.Identity.Account, ctx)
	}
	return nil
}
