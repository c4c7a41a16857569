package client

import (
	"context"

	"github.com/repute-net/repute/node/wire"
)

// PreviewLogin says which site asks on the sign-in page at url. It needs the token.
func (c *Client) PreviewLogin(ctx context.Context, url string) (wire.LoginPreview, error) {
	return post[wire.LoginPreview](ctx, c, "/v1/login/preview", wire.LoginRequest{URL: url})
}

// ApproveLogin answers that page with the node's key, if origin is still the site
// that asks and the sign-in is not anonymous. It needs the token.
func (c *Client) ApproveLogin(ctx context.Context, url, origin string) (wire.SignIn, error) {
	return post[wire.SignIn](ctx, c, "/v1/login/approve", wire.LoginApproval{URL: url, Origin: origin})
}

// ApproveAsPreviewed answers that page exactly as the preview described it,
// anonymously or by name. It needs the token.
func (c *Client) ApproveAsPreviewed(ctx context.Context, url string, shown wire.LoginPreview) (wire.SignIn, error) {
	return post[wire.SignIn](ctx, c, "/v1/login/approve", wire.LoginApproval{URL: url, Origin: shown.Origin, Anonymous: shown.Anonymous})
}
