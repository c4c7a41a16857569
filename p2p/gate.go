package p2p

import (
	"sync"
	"time"

	lru "github.com/hashicorp/golang-lru/v2"
	"github.com/libp2p/go-libp2p/core/control"
	"github.com/libp2p/go-libp2p/core/network"
	ma "github.com/multiformats/go-multiaddr"
	manet "github.com/multiformats/go-multiaddr/net"
	"golang.org/x/time/rate"
)

const (
	banDuration  = 10 * time.Minute
	dropDuration = time.Minute
	maxBans      = 4096
)

// Ban disconnects a peer and refuses it, in both directions, for ten minutes.
func (h *Host) Ban(id PeerID, reason string) {
	if !h.gate.banned(id) {
		h.counts.bans.Add(1)
		h.log.Warn("banned a peer", "peer", id, "for", banDuration, "reason", reason)
	}
	h.gate.bans.Add(id, time.Now().Add(banDuration))
	h.forget(id)
	_ = h.swarm.ClosePeer(id)
}

// Drop disconnects a peer that is of no use but may be honest, and refuses it
// for a minute.
func (h *Host) Drop(id PeerID, reason string) {
	if h.gate.banned(id) {
		return
	}
	h.counts.peersDropped.Add(1)
	h.log.Warn("dropped a peer", "peer", id, "for", dropDuration, "reason", reason)
	h.gate.bans.Add(id, time.Now().Add(dropDuration))
	h.forget(id)
	_ = h.swarm.ClosePeer(id)
}

// gate decides which connections may exist. It is libp2p's connection gater.
type gate struct {
	host   *Host
	limits admission
	bans   *lru.Cache[PeerID, time.Time] // when each ends
	joins  *joins
	seldom rate.Sometimes

	mu       sync.Mutex
	anchored []PeerID
}

func newGate(h *Host) (*gate, error) {
	limits, err := h.cfg.admissionInForce()
	if err != nil {
		return nil, err
	}
	bans, err := lru.New[PeerID, time.Time](maxBans)
	return &gate{host: h, limits: limits, bans: bans, joins: newJoins(limits), seldom: rate.Sometimes{Interval: time.Minute}}, err
}

func (g *gate) banned(id PeerID) bool {
	until, ok := g.bans.Peek(id)
	return ok && time.Now().Before(until)
}

func (g *gate) allows(addr ma.Multiaddr) bool {
	return !g.host.cfg.LoopbackOnly || manet.IsIPLoopback(addr)
}

func (g *gate) InterceptPeerDial(id PeerID) bool { return !g.banned(id) }

func (g *gate) InterceptAddrDial(_ PeerID, addr ma.Multiaddr) bool { return g.allows(addr) }

func (g *gate) InterceptAccept(conn network.ConnMultiaddrs) bool {
	addr := conn.RemoteMultiaddr()
	if !g.allows(addr) {
		return false
	}
	// A relay has proved its address, so it can be charged before the handshake.
	ip, viaRelay := origin(addr)
	return !viaRelay || g.passes(addr, &g.host.counts.joinsRefused, g.joins.admitRelayed(ip, time.Now()))
}

func (g *gate) InterceptSecured(_ network.Direction, id PeerID, _ network.ConnMultiaddrs) bool {
	if g.banned(id) {
		g.host.counts.connectionsRefused.Add(1)
		return false
	}
	return true
}

func (g *gate) InterceptUpgraded(conn network.Conn) (bool, control.DisconnectReason) {
	if g.banned(conn.RemotePeer()) {
		return false, 0
	}
	if conn.Stat().Direction == network.DirInbound && !g.admitInbound(conn) {
		return false, 0
	}
	g.host.closeStale(conn)
	return true, 0
}
