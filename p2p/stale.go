package p2p

import (
	"maps"
	"slices"
	"time"

	"github.com/libp2p/go-libp2p/core/network"
)

// A peer that crashes and returns can find its old connection still open on
// our side. Requests would go to the dead one, and when that ends at last,
// gossipsub forgets the topics that the peer announced on the new one.

const (
	// crossingDials is how far apart two connections may open when both sides
	// dial at once.
	crossingDials = 3 * time.Second
	// deafGrace is the time that gossipsub gets to mend a broken stream itself.
	deafGrace = 10 * time.Second
)

// closeStale closes a peer's old connections when it dials us again, which it
// does only if it no longer has them.
func (h *Host) closeStale(fresh network.Conn) {
	if fresh.Stat().Direction != network.DirInbound {
		return
	}
	for _, old := range h.swarm.ConnsToPeer(fresh.RemotePeer()) {
		// A direct connection beside a circuit is a punched hole, not a restart.
		punched := viaRelay(old) && !viaRelay(fresh)
		if !punched && time.Since(old.Stat().Opened) > crossingDials {
			_ = old.Close()
		}
	}
}

// reconnectIfDeaf hangs up on a peer that lost its gossip stream a while ago,
// is still connected, and is on none of our topics. Only a new connection
// makes it announce them again. A light peer has none to announce.
func (h *Host) reconnectIfDeaf(id PeerID) {
	_, done, err := h.begin(h.life)
	if err != nil {
		return
	}
	defer done()
	if h.roster.isLight(id) {
		return
	}
	// On a young connection the announcement may still be on its way.
	if !slices.ContainsFunc(h.swarm.ConnsToPeer(id), func(c network.Conn) bool { return time.Since(c.Stat().Opened) >= deafGrace/2 }) {
		return
	}
	h.gossip.mu.Lock()
	topics := slices.Collect(maps.Keys(h.gossip.joined))
	h.gossip.mu.Unlock()
	hears := func(topic string) bool { return slices.Contains(h.gossip.router.ListPeers(topic), id) }
	if len(topics) > 0 && !slices.ContainsFunc(topics, hears) {
		h.log.Debug("reconnecting to a peer that gossip no longer reaches", "peer", id)
		_ = h.swarm.ClosePeer(id)
	}
}
