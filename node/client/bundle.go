package client

import (
	"context"
	"fmt"
	"net/url"

	"github.com/repute-net/repute/node/wire"
)

// Bundle returns the proofs of an identity's record and scores, with the trail
// of committees from the genesis. Package offline checks them.
func (c *Client) Bundle(ctx context.Context, id string) (wire.Bundle, error) {
	return get[wire.Bundle](ctx, c, "/v1/proofs/identity?id="+url.QueryEscape(id))
}

// BundleAfter is Bundle, without the trail up to a committee that the caller knows.
func (c *Client) BundleAfter(ctx context.Context, id string, committee uint64) (wire.Bundle, error) {
	return get[wire.Bundle](ctx, c, fmt.Sprintf("/v1/proofs/identity?id=%s&committee=%d", url.QueryEscape(id), committee))
}
