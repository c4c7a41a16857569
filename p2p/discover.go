package p2p

import (
	"context"
	"fmt"
	"time"

	dht "github.com/libp2p/go-libp2p-kad-dht"
	"github.com/libp2p/go-libp2p/core/protocol"
)

const (
	firstLookupDelay = 250 * time.Millisecond
	lookupTimeout    = 10 * time.Second

	// These are counted in heartbeats.
	lastLookupDelay = 300
	firstRefresh    = 30
	refreshPeriod   = 600
)

// startDHT joins Kademlia, for finding peers only: Records does the storing.
func (h *Host) startDHT() (err error) {
	h.dht, err = dht.New(h.libp2p,
		dht.ProtocolPrefix(protocol.ID(h.prefix)),
		// The default mode waits for a public address, which never comes on a LAN,
		// on loopback or in a container.
		dht.Mode(h.cfg.dhtMode()),
		dht.DisableProviders(),
		dht.DisableValues(),
		// Left to itself, a small table is refreshed in full every two minutes.
		dht.DisableAutoRefresh())
	if err != nil {
		return fmt.Errorf("starting the DHT: %w", err)
	}
	return nil
}

// discover looks up our own ID while more peers are wanted; a lookup connects
// to those it learns of. Nodes that start together are not yet in each other's
// tables, so lookups come quickly after any change and then ever more seldom.
func (h *Host) discover(ctx context.Context) {
	delay := firstLookupDelay
	due := time.Now().Add(delay)
	hurry := func() {
		delay = firstLookupDelay
		if soon := time.Now().Add(delay); soon.Before(due) {
			due = soon
		}
	}
	changed := h.PeersChanged()
	refresh := time.After(firstRefresh * h.cfg.Heartbeat)
	for {
		select {
		case <-refresh:
			// The DHT does this in the background, and a failed refresh needs
			// nothing but the next one.
			h.dht.RefreshRoutingTable()
			refresh = time.After(refreshPeriod * h.cfg.Heartbeat)
		case <-changed:
			changed = h.PeersChanged()
			hurry()
		case <-h.relaysChanged:
			// Others may have found that relay too, and become reachable.
			hurry()
		case <-time.After(time.Until(due)):
			if n := h.roster.size(); n > 0 && n < wantedPeers {
				h.lookUpSelf(ctx)
			}
			delay = min(2*delay, lastLookupDelay*h.cfg.Heartbeat)
			due = time.Now().Add(delay)
		case <-ctx.Done():
			return
		}
	}
}

func (h *Host) lookUpSelf(ctx context.Context) {
	ctx, cancel := context.WithTimeout(ctx, lookupTimeout)
	defer cancel()
	if _, err := h.dht.GetClosestPeers(ctx, string(h.ID())); err != nil {
		h.log.Debug("peer lookup ended early", "reason", err)
	}
}
