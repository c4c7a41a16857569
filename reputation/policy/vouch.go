package policy

import "github.com/repute-net/repute/reputation/rule"

type vouchEvidence struct{}

var vouchFacts = []*fact{}

func (s *Subject) gatherVouch(_ *rule.View) error { return nil }
