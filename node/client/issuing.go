package client

import (
	"context"
	"net/url"

	"github.com/repute-net/repute/node/wire"
)

// IssueCredential has the node sign a credential.
func (c *Client) IssueCredential(ctx context.Context, request wire.IssueRequest) (wire.NewCredential, error) {
	return post[wire.NewCredential](ctx, c, "/v1/issuer/credentials", request)
}

// RevokeCredential revokes a credential that the node issued.
func (c *Client) RevokeCredential(ctx context.Context, id string) (wire.CredentialRevocation, error) {
	return post[wire.CredentialRevocation](ctx, c, "/v1/issuer/revoke", wire.RevokeCredential{ID: id})
}

// Issuing describes the node's record as an issuer, with what it issued to one
// holder, or for "" to all.
func (c *Client) Issuing(ctx context.Context, holder string) (wire.Issuing, error) {
	return get[wire.Issuing](ctx, c, "/v1/issuer/credentials?holder="+url.QueryEscape(holder))
}

// DIDDocument returns the did.json that makes the node's key speak for a did:web.
func (c *Client) DIDDocument(ctx context.Context, did string) (wire.DIDDocument, error) {
	return get[wire.DIDDocument](ctx, c, "/v1/issuer/did?did="+url.QueryEscape(did))
}

// Issuers lists the accredited issuers.
func (c *Client) Issuers(ctx context.Context) ([]wire.IssuerStanding, error) {
	return get[[]wire.IssuerStanding](ctx, c, "/v1/issuers")
}

// Anchors lists an identity's credentials on the chain. "me" is the node's own.
func (c *Client) Anchors(ctx context.Context, id string) ([]wire.CredentialAnchor, error) {
	return get[[]wire.CredentialAnchor](ctx, c, "/v1/identities/"+url.PathEscape(id)+"/anchors")
}

// WithdrawAnchor takes one of the node's credentials off the chain.
func (c *Client) WithdrawAnchor(ctx context.Context, anchor string) (wire.Submission, error) {
	return post[wire.Submission](ctx, c, "/v1/anchors/withdraw", wire.WithdrawAnchor{Anchor: anchor})
}

// StatusEdition returns an edition of an issuer's status list. epoch may be "latest".
func (c *Client) StatusEdition(ctx context.Context, issuer, epoch string) (wire.StatusEdition, error) {
	return get[wire.StatusEdition](ctx, c, "/v1/status/"+url.PathEscape(issuer)+"/"+url.PathEscape(epoch))
}
