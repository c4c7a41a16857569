package chainsync

import (
	"bytes"
	"context"

	"github.com/repute-net/repute/chain/event"
	"github.com/repute-net/repute/p2p"
)

// Push hands an event to one peer, for a node that has no Syncer. The peer bans
// whoever sends one that fails its stateless checks. Its answer proves nothing.
func Push(ctx context.Context, host *p2p.Host, to p2p.PeerID, e *event.Event) (taken bool, err error) {
	answer, err := host.Request(ctx, to, pushProtocol, e.Bytes())
	return bytes.Equal(answer, pushTaken), err
}
