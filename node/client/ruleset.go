package client

import (
	"context"
	"net/url"

	"github.com/repute-net/repute/node/wire"
)

// Rulesets lists the proposed and adopted rulesets.
func (c *Client) Rulesets(ctx context.Context) (wire.Rulesets, error) {
	return get[wire.Rulesets](ctx, c, "/v1/rules")
}

// Ruleset returns the ruleset with an ID. "active" is the one in force.
func (c *Client) Ruleset(ctx context.Context, id string) (wire.Ruleset, error) {
	return get[wire.Ruleset](ctx, c, "/v1/rules/"+url.PathEscape(id))
}

// PreviewRuleset says what proposing a ruleset would mean, and sends nothing.
func (c *Client) PreviewRuleset(ctx context.Context, text []byte) (wire.RulesetPreview, error) {
	return post[wire.RulesetPreview](ctx, c, "/v1/ruleset/preview", wire.RulesetText{Text: string(text)})
}

// ProposeRuleset proposes a ruleset, and so signs it.
func (c *Client) ProposeRuleset(ctx context.Context, text []byte) (wire.Submission, error) {
	return post[wire.Submission](ctx, c, "/v1/ruleset/propose", wire.RulesetText{Text: string(text)})
}

// SignRuleset signs a proposal, if it has this hash.
func (c *Client) SignRuleset(ctx context.Context, id, hash string) (wire.Submission, error) {
	return post[wire.Submission](ctx, c, "/v1/ruleset/sign", wire.RulesetChoice{ID: id, Hash: hash})
}
