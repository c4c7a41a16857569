package client

import (
	"context"

	"github.com/repute-net/repute/chain/finality"
	"github.com/repute-net/repute/node/wire"
)

// Crowd says among how many identities a proof would hide, and whether the
// node's can make it. It needs the token.
func (c *Client) Crowd(ctx context.Context, terms wire.ThresholdTerms) (wire.Crowd, error) {
	return post[wire.Crowd](ctx, c, "/v1/threshold-proof/preview", terms)
}

// ProveThreshold proves that the node's identity meets a bar, without naming
// it. It needs the token.
func (c *Client) ProveThreshold(ctx context.Context, request wire.ThresholdRequest) (wire.ThresholdProof, error) {
	return post[wire.ThresholdProof](ctx, c, "/v1/threshold-proof", request)
}

// VerifyThreshold asks the node whether a proof answers a request. Package
// threshold checks one without a node.
func (c *Client) VerifyThreshold(ctx context.Context, proof wire.ThresholdProof, request wire.ThresholdRequest) (wire.ThresholdVerdict, error) {
	// A node knows the committees, and their trail can be longer than it reads.
	if proof.Checkpoint != nil {
		proof.Checkpoint = &finality.Trail{Final: proof.Checkpoint.Final}
	}
	return post[wire.ThresholdVerdict](ctx, c, "/v1/threshold-proof/verify", wire.ThresholdCheck{ThresholdRequest: request, Proof: proof})
}
