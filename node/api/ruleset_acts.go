package api

import (
	"context"
	"strings"

	"github.com/repute-net/repute/chain/params"
	"github.com/repute-net/repute/node/wire"
	"github.com/repute-net/repute/reputation/rule"
	"github.com/repute-net/repute/reputation/ruleset"
)

func rulesetEffect(v *rule.View, next *params.Ruleset) (effect wire.RulesetEffect, err error) {
	active, err := ruleset.Active(v)
	if err != nil {
		return effect, err
	}
	effect.Changes = describeEach(active.Differences(next), func(d params.Difference) wire.RulesetChange { return wire.RulesetChange(d) })
	latest, err := ruleset.History(v, 1)
	if err == nil && latest[0].ID != active.ID && latest[0].ID != next.ID {
		effect.Cancels = latest[0].ID
	}
	return effect, err
}

func parseRulesetText(in wire.RulesetText) (*params.Ruleset, error) {
	r, err := params.ParseRuleset([]byte(strings.TrimPrefix(in.Text, "\ufeff")))
	if err != nil {
		return nil, malformed("%v", err)
	}
	return r, nil
}

func (s *Server) previewRuleset(_ context.Context, in *withBody[wire.RulesetText]) (answer wire.RulesetPreview, err error) {
	r, err := parseRulesetText(in.Body)
	if err != nil {
		return answer, err
	}
	answer.ID, answer.Hash = r.ID, rulesetHash(r.Hash())
	err = s.view(func(v *rule.View) error {
		proposals, err := ruleset.Proposals(v)
		if err != nil {
			return err
		}
		for _, p := range proposals {
			if p.Signatures[0].Signer == s.node.Account() && v.Block.Time < p.ExpiresAt {
				answer.Withdraws = p.ID
			}
		}
		answer.RulesetEffect, err = rulesetEffect(v, r)
		return err
	})
	return answer, err
}

func (s *Server) proposeRuleset(ctx context.Context, in *withBody[wire.RulesetText]) (wire.Submission, error) {
	r, err := parseRulesetText(in.Body)
	if err != nil {
		return wire.Submission{}, err
	}
	return s.act(ctx, ruleset.ProposeDraft(r))
}

func (s *Server) signRuleset(ctx context.Context, in *withBody[wire.RulesetChoice]) (wire.Submission, error) {
	var hash rule.Hex32
	if err := hash.UnmarshalText([]byte(strings.TrimPrefix(in.Body.Hash, rulesetHashPrefix))); err != nil {
		return wire.Submission{}, malformed("hash: give the one that GET /v1/rules/{id} shows; after %s %v", rulesetHashPrefix, err)
	}
	return s.act(ctx, ruleset.SignDraft(in.Body.ID, hash))
}
