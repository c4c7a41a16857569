package policy

import (
	"cel.dev/cel-go/cel"
	"cel.dev/cel-go/common/types"
	"cel.dev/cel-go/common/types/ref"

	"github.com/repute-net/repute/reputation/rule"
	"github.com/repute-net/repute/reputation/sponsor"
)

type sponsorEvidence struct {
	sponsored bool
	// possible is set for an unknown key: once registered, none can be sponsored.
	possible bool
}

var sponsorFacts = []*fact{
	{
		name: "sponsored", kind: cel.BoolType, yes: "the identity is sponsored", no: "the identity is not sponsored",
		read: func(s Subject) ref.Val { return types.Bool(s.sponsor.sponsored) },
		raise: func(s Subject, _ int64) string {
			if !s.sponsor.possible {
				return ""
			}
			return "ask a trusted identity for an invitation, and register with that and not by work"
		},
	},
}

func (s *Subject) gatherSponsor(v *rule.View) (err error) {
	if s.sponsor.possible = !s.Registered; s.Registered {
		_, s.sponsor.sponsored, err = sponsor.Of(v, s.Identity.Account)
	}
	return err
}
