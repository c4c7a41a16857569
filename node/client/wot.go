package client

import (
	"context"
	"net/url"

	"github.com/repute-net/repute/node/wire"
)

// WotStatus says where an identity stands in the web of trust. It takes a key,
// four words or a pseudonym; "me" is the node's own.
func (c *Client) WotStatus(ctx context.Context, id string) (wire.WotStatus, error) {
	return get[wire.WotStatus](ctx, c, "/v1/wot/identities/"+url.PathEscape(id))
}

// WotMembers lists a page of the members. After is empty, or the Next of the page before.
func (c *Client) WotMembers(ctx context.Context, after string) (wire.WotMembers, error) {
	return get[wire.WotMembers](ctx, c, "/v1/wot/members?after="+url.QueryEscape(after))
}

// Declare makes the node's identity a candidate under a pseudonym.
func (c *Client) Declare(ctx context.Context, pseudonym string) (wire.Submission, error) {
	return post[wire.Submission](ctx, c, "/v1/wot/declare", wire.WotDeclaration{Pseudonym: pseudonym})
}

// Certify certifies an identity, or renews the certification. It asks nobody first.
func (c *Client) Certify(ctx context.Context, to string) (wire.WotCertified, error) {
	return post[wire.WotCertified](ctx, c, "/v1/wot/certify", wire.WotCertify{To: to})
}

// RenewMembership renews the node's membership, or asks for it again.
func (c *Client) RenewMembership(ctx context.Context) (wire.Submission, error) {
	return post[wire.Submission](ctx, c, "/v1/wot/renew", struct{}{})
}

// LeaveWot ends the node's membership.
func (c *Client) LeaveWot(ctx context.Context) (wire.Submission, error) {
	return post[wire.Submission](ctx, c, "/v1/wot/leave", struct{}{})
}
