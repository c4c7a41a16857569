package client

import (
	"context"
	"fmt"

	"github.com/repute-net/repute/chain/event"
	"github.com/repute-net/repute/chain/translog"
	"github.com/repute-net/repute/node/wire"
)

// TransparencyLog returns the node's account of the log, unchecked.
func (c *Client) TransparencyLog(ctx context.Context) (wire.TransparencyLog, error) {
	return get[wire.TransparencyLog](ctx, c, "/v1/log")
}

// Inclusion fetches and verifies the proof that an event is in the tree of a
// size; 0 means the newest. The root is still only the node's word.
func (c *Client) Inclusion(ctx context.Context, id event.ID, size uint64) (wire.LogInclusion, error) {
	path := "/v1/proofs/inclusion?cid=" + id.String()
	if size > 0 {
		path += fmt.Sprintf("&tree_size=%d", size)
	}
	p, err := get[wire.LogInclusion](ctx, c, path)
	if err != nil {
		return p, err
	}
	if p.CID != id.String() || p.LeafHash != translog.LeafHash(id) || size > 0 && p.TreeSize != size {
		return p, fmt.Errorf("the node at %s sent a proof for another event or size", c.base)
	}
	return p, p.Verify(p.LeafHash)
}

// Consistency fetches and verifies the proof between two tree sizes.
func (c *Client) Consistency(ctx context.Context, from, to uint64) (translog.Consistency, error) {
	p, err := get[translog.Consistency](ctx, c, fmt.Sprintf("/v1/proofs/consistency?from=%d&to=%d", from, to))
	if err != nil {
		return p, err
	}
	if p.From != from || p.To != to {
		return p, fmt.Errorf("the node at %s sent a proof for other sizes", c.base)
	}
	return p, p.Verify()
}
