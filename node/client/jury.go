package client

import (
	"context"
	"net/url"
	"strconv"

	"github.com/repute-net/repute/node/wire"
)

// JuryFilter chooses cases. The zero value is the first page of all of them.
type JuryFilter struct {
	// About names a party or a juror; "me" is the node's own identity.
	About string
	Open  bool
	// After is the Next of the page before.
	After string
}

// JuryCases lists a page of cases, newest first.
func (c *Client) JuryCases(ctx context.Context, f JuryFilter) (wire.JuryCases, error) {
	query := url.Values{"about": {f.About}, "open": {strconv.FormatBool(f.Open)}, "after": {f.After}}
	return get[wire.JuryCases](ctx, c, "/v1/jury/cases?"+query.Encode())
}

// JuryCase describes one case.
func (c *Client) JuryCase(ctx context.Context, id string) (wire.JuryCase, error) {
	return get[wire.JuryCase](ctx, c, "/v1/jury/cases/"+url.PathEscape(id))
}

// JuryDuty says what juries ask of the node's owner.
func (c *Client) JuryDuty(ctx context.Context) (wire.JuryDuty, error) {
	return get[wire.JuryDuty](ctx, c, "/v1/jury/duty")
}

// JoinJuries has the node enter draws whenever its identity qualifies.
func (c *Client) JoinJuries(ctx context.Context) (wire.JuryDuty, error) {
	return post[wire.JuryDuty](ctx, c, "/v1/jury/join", struct{}{})
}

// LeaveJuries keeps the node out of later draws.
func (c *Client) LeaveJuries(ctx context.Context) (wire.JuryDuty, error) {
	return post[wire.JuryDuty](ctx, c, "/v1/jury/leave", struct{}{})
}

// JuryVote seals a vote, which the node later reveals.
func (c *Client) JuryVote(ctx context.Context, ballot wire.JuryBallot) (wire.Submission, error) {
	return post[wire.Submission](ctx, c, "/v1/jury/vote", ballot)
}

// Report has the node do the work of a report, and send it. After the code
// work_unfinished nothing was sent, and the call may be repeated.
func (c *Client) Report(ctx context.Context, report wire.JuryReport) (wire.JuryFiled, error) {
	return post[wire.JuryFiled](ctx, c, "/v1/jury/report", report)
}

// Appeal is Report for an appeal.
func (c *Client) Appeal(ctx context.Context, appeal wire.JuryAppeal) (wire.JuryFiled, error) {
	return post[wire.JuryFiled](ctx, c, "/v1/jury/appeal", appeal)
}
