package client

import (
	"context"
	"encoding/json"
	"net/http"
	"net/url"
	"strconv"

	"github.com/repute-net/repute/node/wire"
)

// identityPage is how many identities one request asks for.
const identityPage = 1000

// Status describes the node and its view of the chain.
func (c *Client) Status(ctx context.Context) (wire.Status, error) {
	return get[wire.Status](ctx, c, "/api/status")
}

// Identities lists up to limit identities that follow the key after. An empty
// after starts from the first, and a limit of 0 lists all, a page at a time.
func (c *Client) Identities(ctx context.Context, after string, limit int) ([]wire.Identity, error) {
	all := []wire.Identity{}
	for {
		size := identityPage
		if limit != 0 {
			size = min(size, limit-len(all))
		}
		query := url.Values{"limit": {strconv.Itoa(size)}}
		if after != "" {
			query.Set("after", after)
		}
		page, err := get[[]wire.Identity](ctx, c, "/api/identities?"+query.Encode())
		if err != nil {
			return nil, err
		}
		all = append(all, page...)
		if len(page) == 0 || len(page) != size || len(all) == limit {
			return all, nil
		}
		after = page[len(page)-1].Pubkey
	}
}

// MyIdentity describes the node's own identity.
func (c *Client) MyIdentity(ctx context.Context) (wire.MyIdentity, error) {
	return get[wire.MyIdentity](ctx, c, "/api/my-identity")
}

// Register starts the node's registration, which goes on in the background.
func (c *Client) Register(ctx context.Context) (wire.Registration, error) {
	return call[wire.Registration](ctx, c, http.MethodPost, "/api/register", nil)
}

// Authenticate says whether a key, or the identity with four words, is in good
// standing. It does not show that anyone holds a key.
func (c *Client) Authenticate(ctx context.Context, key string) (wire.Authentication, error) {
	return post[wire.Authentication](ctx, c, "/api/authenticate", wire.AuthenticateRequest{Pubkey: key})
}

// Connect has the node dial a peer at host:port or at a multiaddr.
func (c *Client) Connect(ctx context.Context, address string) (wire.Connection, error) {
	return post[wire.Connection](ctx, c, "/api/connect", wire.ConnectRequest{Address: address})
}

// Peers lists the node's peers as host:port.
func (c *Client) Peers(ctx context.Context) ([]string, error) {
	return get[[]string](ctx, c, "/api/peers")
}

// Sync has the node compare chains with its peers now.
func (c *Client) Sync(ctx context.Context) (wire.OK, error) {
	return call[wire.OK](ctx, c, http.MethodPost, "/api/sync", nil)
}

// Mine has the node mine at full speed until the next block.
func (c *Client) Mine(ctx context.Context) (wire.Started, error) {
	return call[wire.Started](ctx, c, http.MethodPost, "/api/mine", nil)
}

// Mempool lists the events that wait for a block.
func (c *Client) Mempool(ctx context.Context) ([]wire.PendingEvent, error) {
	return get[[]wire.PendingEvent](ctx, c, "/api/mempool")
}

// Challenge has the node challenge the identity with the given key or words.
func (c *Client) Challenge(ctx context.Context, target string) (wire.ChallengeSent, error) {
	return post[wire.ChallengeSent](ctx, c, "/api/challenge", wire.ChallengeRequest{TargetPubkey: target})
}

// IssuedChallenges lists the node's recent challenges to others.
func (c *Client) IssuedChallenges(ctx context.Context) ([]wire.IssuedChallenge, error) {
	return get[[]wire.IssuedChallenge](ctx, c, "/api/issued-challenges")
}

// IncomingChallenges returns the challenge notices from a cursor on.
func (c *Client) IncomingChallenges(ctx context.Context, since uint64) (wire.IncomingChallenges, error) {
	return get[wire.IncomingChallenges](ctx, c, "/api/incoming-challenges?since="+strconv.FormatUint(since, 10))
}

// Logs returns the node's log from a cursor on.
func (c *Client) Logs(ctx context.Context, since uint64) (wire.Logs, error) {
	return get[wire.Logs](ctx, c, "/api/logs?since="+strconv.FormatUint(since, 10))
}

// Network describes the network and the price of joining it.
func (c *Client) Network(ctx context.Context) (wire.Network, error) {
	return get[wire.Network](ctx, c, "/v1/network")
}

// Block returns the block with the given height, CID or hash.
func (c *Client) Block(ctx context.Context, ref string) (wire.Block, error) {
	return get[wire.Block](ctx, c, "/v1/blocks/"+url.PathEscape(ref))
}

// Identity describes the identity with the given did:key, hex key or four words.
func (c *Client) Identity(ctx context.Context, id string) (wire.IdentityDetail, error) {
	return get[wire.IdentityDetail](ctx, c, "/v1/identities/"+url.PathEscape(id))
}

// Submit hands the node a signed event.
func (c *Client) Submit(ctx context.Context, event json.RawMessage) (wire.Submission, error) {
	return call[wire.Submission](ctx, c, http.MethodPost, "/v1/events", event)
}

// Event says how far the event with the given CID has come.
func (c *Client) Event(ctx context.Context, cid string) (wire.EventStatus, error) {
	return get[wire.EventStatus](ctx, c, "/v1/events/"+url.PathEscape(cid))
}

// Healthy returns nil if the node answers at all.
func (c *Client) Healthy(ctx context.Context) error {
	_, err := get[wire.OK](ctx, c, "/healthz")
	return err
}

// Ready returns nil if the node is running and is not catching up.
func (c *Client) Ready(ctx context.Context) error {
	_, err := get[wire.OK](ctx, c, "/readyz")
	return err
}

// Metrics returns the node's metrics in the Prometheus text format.
func (c *Client) Metrics(ctx context.Context) ([]byte, error) {
	return c.send(ctx, http.MethodGet, "/metrics", nil)
}

// OpenAPI returns the description of the routes that the listener serves.
func (c *Client) OpenAPI(ctx context.Context) (json.RawMessage, error) {
	return get[json.RawMessage](ctx, c, "/openapi.json")
}
