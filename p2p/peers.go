package p2p

import (
	"cmp"
	"context"
	"fmt"
	"net"
	"slices"
	"sync"
	"time"

	"github.com/libp2p/go-libp2p/core/event"
	"github.com/libp2p/go-libp2p/core/network"
	"github.com/libp2p/go-libp2p/p2p/host/eventbus"
	ma "github.com/multiformats/go-multiaddr"
)

// strangerGrace is how long a connection may last without showing our network
// ID. Hanging up at once would keep the other side from learning why.
const strangerGrace = 15 * time.Second

// Peer is a connected peer of our network.
type Peer struct {
	ID PeerID
	// HostPort is where the peer listens, if it says so, or else where its
	// connection comes from, which may be a relay.
	HostPort string
	// Addr, Inbound and Since describe its newest connection.
	Addr    string
	Inbound bool
	Since   time.Time
	// Relayed says that a third peer carries the connection.
	Relayed bool

	// seesUsAt is our address, by the peer's account.
	seesUsAt string
	light    bool
}

// Peers returns the connected peers of our network, longest connected first.
// Light ones are served but not listed: they have nothing to give, and are no company.
func (h *Host) Peers() []Peer {
	return slices.DeleteFunc(h.roster.list(), func(p Peer) bool { return p.light })
}

// PeersChanged returns a channel that is closed when a peer next comes, goes
// or reconnects. Take it before reading Peers, and no change is missed.
func (h *Host) PeersChanged() <-chan struct{} { return h.roster.next() }

// watchPeers keeps the roster in step with libp2p until the Host closes.
func (h *Host) watchPeers() error {
	events, err := h.libp2p.EventBus().Subscribe(
		[]any{
			new(event.EvtPeerIdentificationCompleted), new(event.EvtPeerConnectednessChanged),
			new(event.EvtLocalReachabilityChanged), new(event.EvtAutoRelayAddrsUpdated),
		},
		eventbus.BufSize(maxConnections))
	if err != nil {
		return fmt.Errorf("watching peers: %w", err)
	}
	h.swarm.Notify(&network.NotifyBundle{ConnectedF: func(_ network.Network, conn network.Conn) {
		time.AfterFunc(strangerGrace, func() {
			if !conn.IsClosed() && !h.roster.has(conn.RemotePeer()) {
				_ = conn.Close()
			}
		})
	}})
	apply := func(e any) {
		switch e := e.(type) {
		case event.EvtPeerIdentificationCompleted:
			h.identified(e)
		case event.EvtLocalReachabilityChanged:
			h.noteReachability(e.Reachability)
		case event.EvtAutoRelayAddrsUpdated:
			select {
			case h.relaysChanged <- struct{}{}:
			default:
			}
		case event.EvtPeerConnectednessChanged:
			if h.swarm.Connectedness(e.Peer) != network.Connected {
				h.forget(e.Peer)
			}
		}
	}
	h.work.Go(func() {
		defer events.Close()
		for {
			select {
			case e := <-events.Out():
				apply(e)
			case caughtUp := <-h.roster.waiting:
				for range len(events.Out()) {
					apply(<-events.Out())
				}
				close(caughtUp)
			case <-h.life.Done():
				return
			}
		}
	})
	return nil
}

func (h *Host) identified(e event.EvtPeerIdentificationCompleted) {
	// Gossip does not flow over a limited connection, so it makes no peer.
	if e.Conn.IsClosed() || e.Conn.Stat().Limited {
		return
	}
	if e.ProtocolVersion != h.prefix || h.gate.banned(e.Peer) {
		h.forget(e.Peer)
		return
	}
	if viaRelay(e.Conn) && h.directConn(e.Peer) != nil {
		// The direct connection is identified too, and speaks for the peer.
		h.retireCircuits(e.Peer)
		return
	}
	stat, remote := e.Conn.Stat(), e.Conn.RemoteMultiaddr()
	p := Peer{ID: e.Peer, Addr: remote.String(), Inbound: stat.Direction == network.DirInbound, Since: stat.Opened}
	p.light = e.AgentVersion == lightAgent
	if p.Relayed = viaRelay(e.Conn); !p.Relayed {
		p.seesUsAt = e.ObservedAddr.String()
	}
	listening := remote
	if p.Inbound {
		listening = listenAddress(remote, e.ListenAddrs)
	}
	if isRoute(listening) {
		p.HostPort = net.JoinHostPort(listening[0].Value(), listening[1].Value())
	}
	addrs := bestFirst(h.libp2p.Peerstore().Addrs(e.Peer))
	// A peer that came through a relay need not have a reservation there.
	if !p.Inbound || len(e.ListenAddrs) > 0 && !p.Relayed {
		addrs = slices.Insert(slices.DeleteFunc(addrs, listening.Equal), 0, listening)
	}
	if !p.light {
		h.book.met(e.Peer, addrs, !p.Inbound)
	}
	if h.roster.put(p) {
		h.log.Debug("peer connected", "peer", p.ID, "addr", p.Addr, "inbound", p.Inbound, "relayed", p.Relayed)
		if !p.Relayed {
			h.retireCircuits(p.ID)
		}
	}
}

func (h *Host) forget(id PeerID) {
	if h.roster.has(id) {
		h.book.lost(id)
	}
	if h.roster.remove(id) {
		h.log.Debug("peer disconnected", "peer", id)
	}
}

// listenAddress guesses where a peer that dialled us from remote accepts
// connections. Only the port is taken on its word.
func listenAddress(remote ma.Multiaddr, announced []ma.Multiaddr) ma.Multiaddr {
	announced = ma.FilterAddrs(bestFirst(announced), isDirect)
	if !isDirect(remote) || len(announced) == 0 {
		return remote
	}
	for _, addr := range announced {
		if addr[0].Equal(&remote[0]) {
			return addr
		}
	}
	return ma.Join(remote[:1], announced[0][1:])
}

// roster is the set of connected peers that have shown our network ID.
type roster struct {
	// waiting carries channels that the watcher closes once it has applied
	// every event sent before.
	waiting chan chan struct{}

	mu      sync.Mutex
	peers   map[PeerID]Peer
	changed chan struct{}
}

func newRoster() *roster {
	return &roster{waiting: make(chan chan struct{}), peers: map[PeerID]Peer{}, changed: make(chan struct{})}
}

func (r *roster) catchUp(ctx context.Context) error {
	caughtUp := make(chan struct{})
	select {
	case r.waiting <- caughtUp:
		<-caughtUp
		return nil
	case <-ctx.Done():
		return ctx.Err()
	}
}

// put reports whether the roster changed.
func (r *roster) put(p Peer) bool {
	r.mu.Lock()
	defer r.mu.Unlock()
	old, ok := r.peers[p.ID]
	if ok && old.Since.After(p.Since) && old.Relayed == p.Relayed {
		return false
	}
	if old.seesUsAt = p.seesUsAt; old == p {
		// No change for others, or a peer could wake them all at will.
		r.peers[p.ID] = p
		return false
	}
	r.peers[p.ID] = p
	r.announce()
	return true
}

// remove reports whether the roster changed.
func (r *roster) remove(id PeerID) bool {
	r.mu.Lock()
	defer r.mu.Unlock()
	if _, ok := r.peers[id]; !ok {
		return false
	}
	delete(r.peers, id)
	r.announce()
	return true
}

func (r *roster) clear() {
	r.mu.Lock()
	defer r.mu.Unlock()
	clear(r.peers)
	r.announce()
}

// announce needs r.mu held.
func (r *roster) announce() {
	close(r.changed)
	r.changed = make(chan struct{})
}

func (r *roster) next() <-chan struct{} {
	r.mu.Lock()
	defer r.mu.Unlock()
	return r.changed
}

func (r *roster) has(id PeerID) bool {
	r.mu.Lock()
	defer r.mu.Unlock()
	_, ok := r.peers[id]
	return ok
}

func (r *roster) isLight(id PeerID) bool {
	r.mu.Lock()
	defer r.mu.Unlock()
	return r.peers[id].light
}

func (r *roster) size() int {
	r.mu.Lock()
	defer r.mu.Unlock()
	return len(r.peers)
}

func (r *roster) list() []Peer {
	r.mu.Lock()
	defer r.mu.Unlock()
	peers := make([]Peer, 0, len(r.peers))
	for _, p := range r.peers {
		peers = append(peers, p)
	}
	slices.SortFunc(peers, func(a, b Peer) int { return cmp.Or(a.Since.Compare(b.Since), cmp.Compare(a.ID, b.ID)) })
	return peers
}
