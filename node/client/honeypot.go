package client

import (
	"context"

	"github.com/repute-net/repute/node/wire"
)

// Probe sends a connected peer a honeypot challenge. Neighbourhood shows whether it answers.
func (c *Client) Probe(ctx context.Context, peer string) (wire.Probe, error) {
	return post[wire.Probe](ctx, c, "/v1/peers/probe", wire.ProbeRequest{Peer: peer})
}
