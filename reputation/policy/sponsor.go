package policy

import "github.com/repute-net/repute/reputation/rule"

type sponsorEvidence struct{}

var sponsorFacts = []*fact{}

func (s *Subject) gatherSponsor(_ *rule.View) error { return nil }
