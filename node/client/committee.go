package client

import (
	"context"

	"github.com/repute-net/repute/node/wire"
)

// Committee describes the committee that the newest block names.
func (c *Client) Committee(ctx context.Context) (wire.Committee, error) {
	return get[wire.Committee](ctx, c, "/v1/committee")
}

// CommitteeDuty describes the node's own part in the committee.
func (c *Client) CommitteeDuty(ctx context.Context) (wire.CommitteeDuty, error) {
	return get[wire.CommitteeDuty](ctx, c, "/v1/committee/duty")
}

// JoinCommittee has the node publish its key and enter the committee's draws.
func (c *Client) JoinCommittee(ctx context.Context) (wire.CommitteeChange, error) {
	return post[wire.CommitteeChange](ctx, c, "/v1/committee/join", struct{}{})
}

// LeaveCommittee keeps the node's identity out of later draws.
func (c *Client) LeaveCommittee(ctx context.Context) (wire.CommitteeChange, error) {
	return post[wire.CommitteeChange](ctx, c, "/v1/committee/leave", struct{}{})
}
