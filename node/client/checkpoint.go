package client

import (
	"context"

	"github.com/repute-net/repute/node/wire"
)

// LatestCheckpoint returns the node's newest final checkpoint, unverified.
func (c *Client) LatestCheckpoint(ctx context.Context) (wire.LatestCheckpoint, error) {
	return get[wire.LatestCheckpoint](ctx, c, "/v1/checkpoints/latest")
}
