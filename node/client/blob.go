package client

import (
	"context"
	"net/http"
	"net/url"

	"github.com/repute-net/repute/node/wire"
)

// AddBlob makes data public. It needs the token.
func (c *Client) AddBlob(ctx context.Context, data []byte) (wire.Blob, error) {
	return call[wire.Blob](ctx, c, http.MethodPost, "/v1/blobs", data)
}

// Blob returns what the node sends for a CID, unchecked. The node may have to
// fetch it, so only ctx limits how long that takes.
func (c *Client) Blob(ctx context.Context, cid string) ([]byte, error) {
	return c.patient().send(ctx, http.MethodGet, "/v1/blobs/"+url.PathEscape(cid), nil)
}

// Blobs lists what the node holds.
func (c *Client) Blobs(ctx context.Context) (wire.BlobList, error) {
	return get[wire.BlobList](ctx, c, "/v1/blobs")
}

// RemoveBlob drops a blob from the node, and says what it was. It needs the token.
func (c *Client) RemoveBlob(ctx context.Context, cid string) (wire.Blob, error) {
	return call[wire.Blob](ctx, c, http.MethodDelete, "/v1/blobs/"+url.PathEscape(cid), nil)
}
