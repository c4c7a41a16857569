package policy

import "github.com/repute-net/repute/reputation/rule"

type creditEvidence struct{}

var creditFacts = []*fact{}

func (s *Subject) gatherCredit(_ *rule.View) error { return nil }
