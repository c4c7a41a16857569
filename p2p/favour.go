package p2p

import (
	"slices"
	"sync"
)

const favourTag = "favoured"

// Favour is what a Host does for a peer beyond what everyone gets.
type Favour struct {
	// Owner names whoever runs the peer.
	Owner string
	// Routing spares the peer when connections are trimmed, offers it to
	// Kademlia's table, and has every record lookup ask it.
	Routing bool
	// Storage gives it a copy of every record that this Host puts.
	Storage bool
	// Bootstrap puts it first among the known peers and into BootstrapAddrs. An
	// owner has one such peer, the latest.
	Bootstrap bool
}

type favours struct {
	mu    sync.Mutex
	peers map[PeerID]Favour
}

// SetFavours replaces all favours, and keeps the map. The caller bounds their
// number. A known peer that is not listed keeps its place among the saved ones,
// since it may only be away.
func (h *Host) SetFavours(peers map[PeerID]Favour) {
	h.favours.mu.Lock()
	defer h.favours.mu.Unlock()
	for id, was := range h.favours.peers {
		if was.Routing && !peers[id].Routing {
			h.libp2p.ConnManager().Unprotect(id, favourTag)
		}
	}
	for id, f := range peers {
		if f.Routing && !h.favours.peers[id].Routing {
			h.libp2p.ConnManager().Protect(id, favourTag)
			// A bucket with no replaceable peer refuses it; lookups ask it anyway.
			_, _ = h.dht.RoutingTable().TryAddPeer(id, true, false)
		}
	}
	h.favours.peers = peers
	h.book.recommend(peers)
}

// Favours returns what a peer gets now.
func (h *Host) Favours(id PeerID) Favour {
	h.favours.mu.Lock()
	defer h.favours.mu.Unlock()
	return h.favours.peers[id]
}

// favoured lists the connected peers with a wanted favour.
func (h *Host) favoured(wanted func(Favour) bool) (ids []PeerID) {
	for _, p := range h.Peers() {
		if wanted(h.Favours(p.ID)) {
			ids = append(ids, p.ID)
		}
	}
	return ids
}

// BootstrapAddrs returns a multiaddr for each connected peer that is favoured
// for bootstrapping. Those that this Host has dialled come first.
func (h *Host) BootstrapAddrs() []string {
	ids := h.favoured(func(f Favour) bool { return f.Bootstrap })
	h.book.mu.Lock()
	defer h.book.mu.Unlock()
	addrs := []string{}
	for _, c := range h.book.ranked() {
		if slices.Contains(ids, c.id) && isRoute(c.addrs[0]) {
			addrs = append(addrs, c.addrs[0].String()+"/p2p/"+c.id.String())
		}
	}
	return addrs
}

// recommend marks the bootstrap peers. One mark for each owner keeps an owner
// with many host keys from filling the book.
func (b *book) recommend(peers map[PeerID]Favour) {
	owners := map[string]bool{}
	for _, f := range peers {
		owners[f.Owner] = true
	}
	b.mu.Lock()
	defer b.mu.Unlock()
	for id, c := range b.known {
		mark := c.trustedAs
		if f, listed := peers[id]; f.Bootstrap {
			mark = f.Owner
		} else if listed || owners[mark] {
			mark = ""
		}
		b.unsaved = b.unsaved || mark != c.trustedAs
		c.trustedAs = mark
	}
}
