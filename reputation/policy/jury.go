package policy

import (
	"cel.dev/cel-go/cel"
	"cel.dev/cel-go/common/types"
	"cel.dev/cel-go/common/types/ref"

	"github.com/repute-net/repute/reputation/jury"
	"github.com/repute-net/repute/reputation/rule"
)

var juryFacts = []*fact{
	{
		name: "convicted", kind: cel.BoolType, yes: "a jury has convicted the identity", no: "no conviction stands against the identity",
		read: func(s Subject) ref.Val { return types.Bool(s.jury.Convictions > 0) },
	},
	{
		name: "convictions", kind: cel.IntType,
		read: func(s Subject) ref.Val { return types.Int(s.jury.Convictions) },
	},
	{
		name: "malicious_reports", kind: cel.IntType,
		read: func(s Subject) ref.Val { return types.Int(s.jury.MaliciousReports) },
	},
	{
		name: "open_cases", kind: cel.IntType,
		read: func(s Subject) ref.Val { return types.Int(s.jury.OpenCases) },
	},
}

func (s *Subject) gatherJury(v *rule.View) (err error) {
	if s.Registered {
		s.jury, err = jury.CountsOf(v, s.Identity.Account)
	}
	return err
}
