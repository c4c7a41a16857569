package client

import (
	"context"
	"net/url"

	"github.com/repute-net/repute/node/wire"
)

// Credits describes an identity's credits. "me" is the node's own.
func (c *Client) Credits(ctx context.Context, id string) (wire.Credits, error) {
	return get[wire.Credits](ctx, c, "/v1/credits/"+url.PathEscape(id))
}

// Transfer pays an identity from the node's own credits.
func (c *Client) Transfer(ctx context.Context, t wire.Transfer) (wire.Submission, error) {
	return post[wire.Submission](ctx, c, "/v1/transfers", t)
}
