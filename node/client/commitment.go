package client

import (
	"context"

	"github.com/repute-net/repute/node/wire"
)

// Commitment says how the node's commitment for anonymous proofs stands.
func (c *Client) Commitment(ctx context.Context) (wire.Commitment, error) {
	return get[wire.Commitment](ctx, c, "/v1/anon/status")
}

// ReplaceCommitment begins the change to the secret of the node's own key.
func (c *Client) ReplaceCommitment(ctx context.Context) (wire.Submission, error) {
	return post[wire.Submission](ctx, c, "/v1/anon/replace", struct{}{})
}

// KeepCommitment calls off a replacement.
func (c *Client) KeepCommitment(ctx context.Context) (wire.Submission, error) {
	return post[wire.Submission](ctx, c, "/v1/anon/cancel", struct{}{})
}
