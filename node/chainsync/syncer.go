// Package chainsync keeps a node's chain and pending events level with its
// peers'. Gossip carries what is new; request protocols fill the gaps that
// gossip leaves. docs/sync.md describes the messages and their limits.
package chainsync

import (
	"context"
	"errors"
	"log/slog"
	"maps"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/repute-net/repute/chain"
	"github.com/repute-net/repute/chain/event"
	"github.com/repute-net/repute/chain/mempool"
	"github.com/repute-net/repute/node/internal/wake"
	"github.com/repute-net/repute/p2p"
)

// ErrNoPeers means that there is nobody to sync with.
var ErrNoPeers = errors.New("this node has no peers to sync with; connect to one first")

// Syncer joins one chain and its mempool to the network.
type Syncer struct {
	host  *p2p.Host
	chain *chain.Chain
	pool  *mempool.Pool
	log   *slog.Logger

	heldBlocks *hold[*chain.Block]
	heldEvents *hold[*chain.Checked]
	retry      wake.Signal // something held may pass now
	turns      *turns
	lag        lag
	shortcut   Shortcut
	sought     atomic.Pointer[Sought]
	listener   atomic.Pointer[func(*event.Event)]

	mu       sync.Mutex
	sessions map[p2p.PeerID]*session
	stopped  bool
	serving  sync.WaitGroup // validators and handlers in flight
}

// New joins the gossip topics and serves the request protocols.
func New(h *p2p.Host, c *chain.Chain, pool *mempool.Pool, log *slog.Logger) (*Syncer, error) {
	keep := max(minHoldTime, holdBlockTimes*c.Genesis().Params.BlockInterval())
	s := &Syncer{
		host:       h,
		chain:      c,
		pool:       pool,
		log:        log,
		heldBlocks: newHold[*chain.Block](blockHoldLimits, keep),
		heldEvents: newHold[*chain.Checked](eventHoldLimits, keep),
		retry:      wake.NewSignal(),
		turns:      newTurns(),
		sessions:   make(map[p2p.PeerID]*session),
	}
	s.serve(statusProtocol, s.serveStatus)
	s.serve(holdsProtocol, s.serveHolds)
	s.serve(keptProtocol, s.serveKept)
	s.serve(headersProtocol, s.serveHeaders)
	s.serve(blocksProtocol, s.serveBlocks)
	s.serve(pendingProtocol, s.servePending)
	s.serve(pushProtocol, s.servePush)
	if err := s.joinTopics(); err != nil {
		return nil, err
	}
	return s, nil
}

// Run follows every peer until ctx ends. Once it has returned, nothing that a
// peer sends reaches the chain, so the store may be closed.
func (s *Syncer) Run(ctx context.Context) error {
	var workers sync.WaitGroup
	workers.Go(func() { s.retryHeld(ctx) })
	for ctx.Err() == nil {
		changed := s.host.PeersChanged()
		s.matchSessions(ctx, &workers)
		select {
		case <-changed:
		case <-ctx.Done():
		}
	}
	s.mu.Lock()
	s.stopped = true
	s.mu.Unlock()
	workers.Wait()
	s.serving.Wait()
	return nil
}

// Overhear has hear called with each event from a peer that passes the stateless
// checks, before the state is asked about it. hear must not block.
func (s *Syncer) Overhear(hear func(*event.Event)) { s.listener.Store(&hear) }

// SyncNow compares heads with every peer, even those that failed us lately.
func (s *Syncer) SyncNow() error {
	if len(s.host.Peers()) == 0 {
		return ErrNoPeers
	}
	for _, peer := range s.allSessions() {
		peer.pardon.Raise()
		peer.ask.Raise()
	}
	return nil
}

// Behind reports whether our head is likely to be stale: from a first peer's
// connection until its head has been compared, and while a chain that was
// proved heavier is being fetched. A peer's bare claim can't hold it true.
func (s *Syncer) Behind() bool {
	return s.shortcut != nil && s.shortcut.Joining() || s.lag.behind(s.chain.Head(), len(s.host.Peers()) > 0)
}

// matchSessions gives each connected peer one session.
func (s *Syncer) matchSessions(ctx context.Context, workers *sync.WaitGroup) {
	connected := make(map[p2p.PeerID]time.Time)
	for _, peer := range s.host.Peers() {
		connected[peer.ID] = peer.Since
	}
	s.lag.setConnected(len(connected) > 0)

	s.mu.Lock()
	defer s.mu.Unlock()
	for id, peer := range s.sessions {
		if since, ok := connected[id]; !ok || !since.Equal(peer.since) {
			peer.end()
			delete(s.sessions, id)
		}
	}
	for id, since := range connected {
		if s.sessions[id] == nil {
			peerCtx, end := context.WithCancel(ctx)
			peer := newSession(s, id, since, end)
			s.sessions[id] = peer
			workers.Go(func() { peer.run(peerCtx) })
		}
	}
}

// sessionOf returns nil for a peer that has left or has only just arrived.
// The second kind needs no prompting: a session begins by comparing heads.
func (s *Syncer) sessionOf(id p2p.PeerID) *session {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.sessions[id]
}

func (s *Syncer) allSessions() []*session {
	s.mu.Lock()
	defer s.mu.Unlock()
	return slices.Collect(maps.Values(s.sessions))
}

// tellAll sends our status to every peer, which then fetches what it lacks.
func (s *Syncer) tellAll() {
	for _, peer := range s.allSessions() {
		peer.ask.Raise()
	}
}

// enter admits a validator or handler, which must then call s.serving.Done.
func (s *Syncer) enter() bool {
	s.mu.Lock()
	defer s.mu.Unlock()
	if !s.stopped {
		s.serving.Add(1)
	}
	return !s.stopped
}

// pause waits for d, or until ctx ends.
func pause(ctx context.Context, d time.Duration) {
	select {
	case <-time.After(d):
	case <-ctx.Done():
	}
}
