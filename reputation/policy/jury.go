package policy

import (
	"cmp"

	"cel.dev/cel-go/cel"
	"cel.dev/cel-go/common/types"
	"cel.dev/cel-go/common/types/ref"

	"github.com/repute-net/repute/reputation/jury"
	"github.com/repute-net/repute/reputation/rule"
)

type juryEvidence struct{ convictions, maliciousReports, openCases int64 }

var juryFacts = []*fact{
	{
		name: "convicted", kind: cel.BoolType, yes: "a jury has convicted the identity", no: "no conviction stands against the identity",
		read: func(s Subject) ref.Val { return types.Bool(s.jury.convictions > 0) },
	},
	{
		name: "convictions", kind: cel.IntType,
		read: func(s Subject) ref.Val { return types.Int(s.jury.convictions) },
	},
	{
		name: "malicious_reports", kind: cel.IntType,
		read: func(s Subject) ref.Val { return types.Int(s.jury.maliciousReports) },
	},
	{
		name: "open_cases", kind: cel.IntType,
		read: func(s Subject) ref.Val { return types.Int(s.jury.openCases) },
	},
}

func (s *Subject) gatherJury(v *rule.View) (err error) {
	if !s.Registered {
		return nil
	}
	marks, marksErr := jury.MarksOf(v, s.Identity.Account)
	for _, m := range marks {
		switch m.Kind {
		case jury.Conviction:
			s.jury.convictions++
		case jury.MaliciousReport:
			s.jury.maliciousReports++
		}
	}
	s.jury.openCases, err = jury.OpenAgainst(v, s.Identity.Account)
	return cmp.Or(marksErr, err)
}
