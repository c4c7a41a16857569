package policy

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"cel.dev/cel-go/cel"
	"cel.dev/cel-go/common/ast"
	"cel.dev/cel-go/common/types"
	"cel.dev/cel-go/common/types/ref"

	"github.com/repute-net/repute/reputation"
	"github.com/repute-net/repute/reputation/rule"
)

// fact is one name that a policy may use.
type fact struct {
	name string
	kind *cel.Type
	read func(Subject) ref.Val
	// yes and no state a boolean fact.
	yes, no string
	// raise says how to add to an integer, to a double in millionths or to a
	// duration in seconds, or how to make a boolean true. It is nil if no honest
	// effort does that.
	raise func(s Subject, by int64) string
}

// facts is the whole vocabulary of policies. A kind of evidence adds its rows.
var facts = slices.Concat(
	coreFacts,
	trustFacts,
	custodyFacts,
	sponsorFacts,
	creditFacts,
	wotFacts,
	poolFacts,
	credentialFacts,
	vouchFacts,
	juryFacts,
)

var coreFacts = []*fact{
	{
		name: "registered", kind: cel.BoolType, yes: "the key is registered", no: "the key is not registered",
		read: func(s Subject) ref.Val { return types.Bool(s.Registered) },
	},
	{
		name: "authenticated", kind: cel.BoolType, yes: "the identity is authenticated", no: "the identity is not authenticated",
		read: func(s Subject) ref.Val { return types.Bool(s.Registered && s.Identity.Authenticated()) },
	},
	{
		name: "revoked", kind: cel.BoolType, yes: "the identity is revoked", no: "the identity is not revoked",
		read: func(s Subject) ref.Val { return types.Bool(s.Identity.Revoked) },
	},
	{
		name: "present", kind: cel.BoolType, yes: "the identity is present", no: "the identity is not present",
		read:  func(s Subject) ref.Val { return types.Bool(s.Identity.Present) },
		raise: func(Subject, int64) string { return "keep a node running with this key" },
	},
	{
		name: "balance", kind: cel.IntType,
		read: func(s Subject) ref.Val { return types.Int(s.Identity.Balance) },
		raise: func(s Subject, by int64) string {
			if s.Params.SolveReward <= 0 {
				return ""
			}
			return solve(s, "about ", (by-1)/s.Params.SolveReward+1)
		},
	},
	{
		name: "solved", kind: cel.IntType,
		read:  func(s Subject) ref.Val { return types.Int(s.Identity.Solved) },
		raise: func(s Subject, by int64) string { return solve(s, "", by) },
	},
	{
		name: "ignored", kind: cel.IntType,
		read: func(s Subject) ref.Val { return types.Int(s.Identity.Ignored) },
	},
	{
		name: "age", kind: cel.DurationType,
		read:  func(s Subject) ref.Val { return types.Duration{Duration: s.age()} },
		raise: func(_ Subject, by int64) string { return "wait " + span(roundUp(by)) },
	},
}

// factOf returns nil unless the expression is a fact's name, or a field of a
// pool's record.
func factOf(e ast.Expr) *fact {
	if c, ok := poolClauseOf(e); ok && c.field != nil {
		return c.field.of(c.name)
	}
	return namedFact(e)
}

func namedFact(e ast.Expr) *fact {
	if e.Kind() == ast.IdentKind {
		for _, f := range facts {
			if f.name == strings.TrimPrefix(e.AsIdent(), ".") {
				return f
			}
		}
	}
	return nil
}

// age is in whole seconds, so that the value reported is the value judged.
func (s Subject) age() time.Duration {
	if !s.Registered {
		return 0
	}
	return max(s.Now.Sub(time.UnixMilli(s.Identity.RegisteredAt)), 0).Truncate(time.Second)
}

// onceRegistered is what an unknown key would be just after it registered.
func (s Subject) onceRegistered() Subject {
	s.Registered = true
	s.Identity = reputation.Identity{Holder: rule.Holder{Balance: s.Params.StartBalance, RegisteredAt: s.Now.UnixMilli()}}
	return s
}

func solve(s Subject, about string, challenges int64) string {
	advice := fmt.Sprintf("solve %s%d more challenges", about, challenges)
	if challenges == 1 {
		advice = "solve 1 more challenge"
	}
	if !s.Identity.Present {
		advice += " by keeping a node running with this key"
	}
	return advice
}
