package policy

import "github.com/repute-net/repute/reputation/rule"

type juryEvidence struct{}

var juryFacts = []*fact{}

func (s *Subject) gatherJury(_ *rule.View) error { return nil }
