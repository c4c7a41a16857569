package client

import (
	"context"
	"net/url"

	"github.com/repute-net/repute/node/wire"
)

// Score returns the score of an identity, or of the node's own for "me", in the
// context "general", "commerce" or "hiring".
func (c *Client) Score(ctx context.Context, id, scoreContext string) (wire.ScoreRecord, error) {
	return get[wire.ScoreRecord](ctx, c, "/v1/scores?"+url.Values{"did": {id}, "ctx": {scoreContext}}.Encode())
}

// Vouches returns an identity's budgets, and the vouches that it gave and received.
func (c *Client) Vouches(ctx context.Context, id string) (wire.Vouches, error) {
	return get[wire.Vouches](ctx, c, "/v1/vouches/"+url.PathEscape(id))
}

// Vouch has the node vouch for an identity.
func (c *Client) Vouch(ctx context.Context, request wire.VouchRequest) (wire.VouchSent, error) {
	return post[wire.VouchSent](ctx, c, "/v1/vouches", request)
}
