package policy

import "github.com/repute-net/repute/reputation/rule"

type custodyEvidence struct{}

var custodyFacts = []*fact{}

func (s *Subject) gatherCustody(_ *rule.View) error { return nil }
