package client

import (
	"context"
	"net/http"
	"net/url"

	"github.com/repute-net/repute/node/wire"
)

// LookUp finds an identity, free or registered, by its four words or a key.
func (c *Client) LookUp(ctx context.Context, id string) (wire.DirectoryEntry, error) {
	return get[wire.DirectoryEntry](ctx, c, "/v1/directory/"+url.PathEscape(id))
}

// OwnRecord describes the node's record in the directory.
func (c *Client) OwnRecord(ctx context.Context) (wire.OwnRecord, error) {
	return get[wire.OwnRecord](ctx, c, "/v1/directory")
}

// PublishRecord publishes or changes the node's record, until it is withdrawn.
func (c *Client) PublishRecord(ctx context.Context, request wire.PublishRequest) (wire.OwnRecord, error) {
	return post[wire.OwnRecord](ctx, c, "/v1/directory", request)
}

// WithdrawRecord takes the node's record out of the directory.
func (c *Client) WithdrawRecord(ctx context.Context) (wire.OwnRecord, error) {
	return call[wire.OwnRecord](ctx, c, http.MethodDelete, "/v1/directory", nil)
}

// Neighbourhood lists the node's peers, with their identities and trust.
func (c *Client) Neighbourhood(ctx context.Context) (wire.Neighbourhood, error) {
	return get[wire.Neighbourhood](ctx, c, "/v1/peers")
}
