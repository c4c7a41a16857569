package policy

import "github.com/repute-net/repute/reputation/rule"

type wotEvidence struct{}

var wotFacts = []*fact{}

func (s *Subject) gatherWot(_ *rule.View) error { return nil }
