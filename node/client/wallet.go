package client

import (
	"context"

	"github.com/repute-net/repute/node/wire"
)

// Wallet lists the credentials that the owner holds.
func (c *Client) Wallet(ctx context.Context) (wire.CredentialWallet, error) {
	return get[wire.CredentialWallet](ctx, c, "/v1/wallet")
}

// HoldCredential puts a credential in the wallet.
func (c *Client) HoldCredential(ctx context.Context, request wire.HoldCredential) (wire.HeldCredential, error) {
	return post[wire.HeldCredential](ctx, c, "/v1/wallet/add", request)
}

// HeldCredential describes the credential whose ID starts with id.
func (c *Client) HeldCredential(ctx context.Context, id string) (wire.HeldCredential, error) {
	return post[wire.HeldCredential](ctx, c, "/v1/wallet/show", wire.HeldID{ID: id})
}

// RemoveCredential takes a credential out of the wallet.
func (c *Client) RemoveCredential(ctx context.Context, id string) (wire.OK, error) {
	return post[wire.OK](ctx, c, "/v1/wallet/remove", wire.HeldID{ID: id})
}

// AnchorCredential puts a held credential's wire.AnchorTerms on the chain.
func (c *Client) AnchorCredential(ctx context.Context, id string) (wire.Submission, error) {
	return post[wire.Submission](ctx, c, "/v1/wallet/anchor", wire.HeldID{ID: id})
}

// PresentCredential makes a presentation for one verifier.
func (c *Client) PresentCredential(ctx context.Context, request wire.PresentCredential) (wire.Presentation, error) {
	return post[wire.Presentation](ctx, c, "/v1/wallet/present", request)
}

// VerifyPresentation checks a presentation with the help of the node's chain.
func (c *Client) VerifyPresentation(ctx context.Context, request wire.VerifyPresentation) (wire.PresentationVerdict, error) {
	return post[wire.PresentationVerdict](ctx, c, "/v1/presentations/verify", request)
}
