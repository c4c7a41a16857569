package client

import (
	"context"
	"net/url"

	"github.com/repute-net/repute/node/wire"
)

// Sponsoring describes an identity's record as a sponsor. "me" is the node's own.
func (c *Client) Sponsoring(ctx context.Context, id string) (wire.Sponsoring, error) {
	return get[wire.Sponsoring](ctx, c, "/v1/identities/"+url.PathEscape(id)+"/sponsoring")
}

// Consent agrees that a sponsor brings the node's key onto the chain.
func (c *Client) Consent(ctx context.Context, sponsor string) (wire.Consent, error) {
	return post[wire.Consent](ctx, c, "/v1/sponsor/consent", wire.ConsentRequest{Sponsor: sponsor})
}

// Sponsor brings in the newcomer who made a consent code.
func (c *Client) Sponsor(ctx context.Context, code string) (wire.Admission, error) {
	return post[wire.Admission](ctx, c, "/v1/sponsor/add", wire.SponsorCode{Code: code})
}

// Invite opens an invitation.
func (c *Client) Invite(ctx context.Context) (wire.NewInvitation, error) {
	return post[wire.NewInvitation](ctx, c, "/v1/sponsor/invite", struct{}{})
}

// Redeem registers the node's key with an invitation code.
func (c *Client) Redeem(ctx context.Context, code string) (wire.Admission, error) {
	return post[wire.Admission](ctx, c, "/v1/sponsor/redeem", wire.SponsorCode{Code: code})
}

// CancelInvitation withdraws an invitation, named by its code or its ID.
func (c *Client) CancelInvitation(ctx context.Context, invitation string) (wire.Submission, error) {
	return post[wire.Submission](ctx, c, "/v1/sponsor/cancel", wire.CancelInvitation{Invitation: invitation})
}
