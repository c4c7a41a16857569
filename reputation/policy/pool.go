package policy

import "github.com/repute-net/repute/reputation/rule"

type poolEvidence struct{}

var poolFacts = []*fact{}

func (s *Subject) gatherPool(_ *rule.View) error { return nil }
