package p2p

import (
	"maps"
	"slices"
	"sync"
	"time"
)

const (
	// demeritPoints outweighs all the credit that a peer can earn, so one demerit
	// takes it out of the mesh. It fades evenly over demeritSpan.
	demeritPoints = 75
	demeritSpan   = 12 * time.Hour
	// maxDemerits keeps a peer above the publish threshold: it must still hear
	// this node's own challenges, or it would lose balance by them.
	maxDemerits = 2
	maxDemoted  = 1024
)

// demerits holds, for each demoted peer, when its penalty will have faded.
type demerits struct {
	mu    sync.Mutex
	until map[PeerID]time.Time
}

// Demote lowers a peer's gossip score for a fault that only the caller can see.
// The penalty fades, and reconnecting does not clear it.
func (h *Host) Demote(id PeerID) { h.demerits.add(id) }

// Penalty returns what Demote now takes off a peer's gossip score.
func (h *Host) Penalty(id PeerID) float64 { return h.demerits.points(id) }

func (d *demerits) add(id PeerID) {
	d.mu.Lock()
	defer d.mu.Unlock()
	if d.until == nil {
		d.until = map[PeerID]time.Time{}
	}
	left := max(0, time.Until(d.until[id]))
	d.until[id] = time.Now().Add(min(left+demeritSpan, maxDemerits*demeritSpan))
	if len(d.until) > maxDemoted {
		mildest := slices.MinFunc(slices.Collect(maps.Keys(d.until)), func(a, b PeerID) int { return d.until[a].Compare(d.until[b]) })
		delete(d.until, mildest)
	}
}

func (d *demerits) points(id PeerID) float64 {
	d.mu.Lock()
	defer d.mu.Unlock()
	until, demoted := d.until[id]
	if !demoted {
		return 0
	}
	return demeritPoints * max(0, time.Until(until).Seconds()) / demeritSpan.Seconds()
}
