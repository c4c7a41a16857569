package policy

import "github.com/repute-net/repute/reputation/rule"

type trustEvidence struct{}

var trustFacts = []*fact{}

func (s *Subject) gatherTrust(_ *rule.View) error { return nil }
