package client

import (
	"context"
	"net/url"

	"github.com/repute-net/repute/node/wire"
)

// Trust returns the standing of an identity, or of the node's own for "me".
func (c *Client) Trust(ctx context.Context, id string) (wire.Trust, error) {
	return get[wire.Trust](ctx, c, "/v1/trust/"+url.PathEscape(id))
}

// Ratings returns a page of the ratings that an identity "received" or has
// "given". after is empty for the first.
func (c *Client) Ratings(ctx context.Context, id, direction, after string) (wire.Ratings, error) {
	query := url.Values{"direction": {direction}, "after": {after}}
	return get[wire.Ratings](ctx, c, "/v1/trust/"+url.PathEscape(id)+"/ratings?"+query.Encode())
}

// Rate has the node rate an identity from -10 to 10, where 0 withdraws a rating.
func (c *Client) Rate(ctx context.Context, id string, value int64) (wire.RatingSent, error) {
	return post[wire.RatingSent](ctx, c, "/v1/ratings", wire.RatingRequest{To: id, Value: &value})
}
