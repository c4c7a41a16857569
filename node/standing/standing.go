// Package standing learns which identity runs each peer, and has the host
// favour the peers that are trusted. It only ever adds: a peer with no proof or
// no trust syncs and submits like any other.
package standing

import (
	"context"
	"log/slog"
	"sync"
	"time"

	"github.com/repute-net/repute/chain"
	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/chain/params"
	"github.com/repute-net/repute/p2p"
	"github.com/repute-net/repute/reputation/rule"
)

// reviewSpacing keeps a burst of blocks or peers from causing a review each.
const reviewSpacing = 250 * time.Millisecond

// Node is what Standing needs of its node. The key may change at any time.
type Node interface {
	Key() identity.PublicKey
	Sign(statement []byte) ([]byte, error)
	View(func(*rule.View) error) error
	Chain() *chain.Chain
	Host() *p2p.Host
}

// Standing knows who the connected peers are.
type Standing struct {
	node      Node
	host      *p2p.Host
	network   params.ID
	anonymous bool
	log       *slog.Logger
	learned   chan struct{}

	mu    sync.Mutex
	links map[p2p.PeerID]*link
}

// New starts answering peers. An anonymous node proves its identity to none.
func New(n Node, anonymous bool, log *slog.Logger) *Standing {
	s := &Standing{
		node: n, host: n.Host(), network: n.Chain().Genesis().ID(), anonymous: anonymous, log: log,
		learned: make(chan struct{}, 1), links: map[p2p.PeerID]*link{},
	}
	s.host.Handle(identityProtocol, s.serve)
	return s
}

// Run keeps the host's favours in step with the peers and the chain until ctx ends.
func (s *Standing) Run(ctx context.Context) {
	var followers sync.WaitGroup
	defer followers.Wait()
	// Without founders nobody has trust, so there is never anything to review.
	hasTrust := len(s.node.Chain().Genesis().Founders) > 0
	key := s.node.Key()
	for ctx.Err() == nil {
		peersChanged, chainChanged := s.host.PeersChanged(), s.node.Chain().Changed()
		was := key
		key = s.node.Key()
		s.matchLinks(ctx, &followers, key != was && !s.anonymous)
		if hasTrust {
			s.review()
			select {
			case <-time.After(reviewSpacing):
			case <-ctx.Done():
			}
		}
		select {
		case <-peersChanged:
		case <-chainChanged:
		case <-s.learned:
		case <-ctx.Done():
		}
	}
}

// matchLinks gives each connection one follower.
func (s *Standing) matchLinks(ctx context.Context, followers *sync.WaitGroup, newKey bool) {
	connected := map[p2p.PeerID]time.Time{}
	for _, p := range s.host.Peers() {
		connected[p.ID] = p.Since
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	for id, l := range s.links {
		if since, ok := connected[id]; !ok || !since.Equal(l.since) {
			l.end()
			delete(s.links, id)
		}
	}
	for id, since := range connected {
		if s.links[id] == nil {
			linked, end := context.WithCancel(ctx)
			l := &link{since: since, end: end, ask: make(chan struct{}, 1), tell: make(chan struct{}, 1)}
			s.links[id] = l
			followers.Go(func() { s.follow(linked, id, l) })
		}
		if newKey {
			raise(s.links[id].tell)
		}
	}
}

func (s *Standing) review() {
	peers, err := s.Peers()
	if err != nil {
		s.log.Debug("cannot review the peers' trust", "reason", err)
		return
	}
	s.host.SetFavours(allot(peers))
}
