package policy

import "github.com/repute-net/repute/reputation/rule"

type credentialEvidence struct{}

var credentialFacts = []*fact{}

func (s *Subject) gatherCredential(_ *rule.View) error { return nil }
