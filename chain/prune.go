package chain

import (
	"context"
	"sort"

	"github.com/repute-net/repute/chain/event"
	"github.com/repute-net/repute/chain/params"
	"github.com/repute-net/repute/chain/refusal"
	"github.com/repute-net/repute/store"
)

// One step of pruning is one transaction, and holds up imports while it runs.
const (
	pruneBlocks = 256
	// pruneEvents may be passed by one block's events.
	pruneEvents = 2000
	sweepLinks  = 2048
)

// lastingPrefix starts the key of an event that has outlived its block.
const lastingPrefix = 'E'

func lastingKey(id event.ID) []byte { return append([]byte{lastingPrefix}, id[:]...) }

// Prune drops, in one bounded transaction, the events, undo data and nonces of
// the oldest blocks behind the horizon, and some of the side blocks there. It
// keeps the events for which lasting is true, and reports whether more is due.
func (c *Chain) Prune(ctx context.Context, lasting func(*event.Event) bool) (more bool, err error) {
	if err := c.lock(ctx); err != nil {
		return false, err
	}
	defer c.unlock()
	tx := c.db.Begin()
	defer tx.Discard()
	data, stored := tx.Data(), records{tx.Data()}
	k, err := stored.kept()
	if err != nil {
		return false, err
	}
	floor, first, err := stored.horizon(&c.genesis.Params, c.Head().Header.Height, c.Final().Header.Height)
	height := max(k.bodies, 1)
	if err != nil || height >= first {
		return false, err
	}
	for events, end := 0, min(first, height+pruneBlocks); height < end && events < pruneEvents; height++ {
		dropped, err := dropBlock(data, height, lasting)
		if err != nil {
			return false, err
		}
		events += dropped
	}
	k.bodies, k.undo, k.floor = height, max(k.undo, height), max(k.floor, floor)
	k.put(data)
	if c.swept, err = sweepSides(data, c.swept, min(k.bodies, k.floor)); err != nil {
		return false, err
	}
	return height < first, tx.Commit(false)
}

// tableReach is how far behind a block the rules may read a state: the table in
// force comes from the start of this scoring period or of the one before.
func tableReach(p *params.Params) uint64 { return 2 * uint64(p.ScoringPeriodBlocks) }

// horizon returns the lowest block that a reorganization must be able to return
// to, and the first block that judging its children, or joining by a snapshot of
// its time, can need.
func (r records) horizon(p *params.Params, head, final uint64) (floor, first uint64, err error) {
	back := func(height, depth uint64) uint64 { return height - min(height, depth) }
	floor = min(back(head, uint64(p.KeepBlocks)), max(final, back(head, uint64(p.KeepUnfinalBlocks))))
	base, err := r.linkAt(back(floor, tableReach(p)))
	if err != nil {
		return 0, 0, err
	}
	since := base.Header.Time - p.NonceMemory().Milliseconds()
	remembered := sort.Search(int(base.Header.Height), func(height int) bool {
		var l link
		if err == nil {
			l, err = r.linkAt(uint64(height))
		}
		return l.Header.Time >= since
	})
	return floor, uint64(remembered), err
}

// dropBlock leaves a main-chain block's header and its entries in the event
// index, and returns how many events it had.
func dropBlock(data *store.Overlay, height uint64, lasting func(*event.Event) bool) (int, error) {
	stored := records{data}
	l, err := stored.linkAt(height)
	if err != nil {
		return 0, err
	}
	block, err := stored.block(l.Header)
	if err != nil {
		return 0, err
	}
	for _, raw := range block.Events {
		e, err := event.Decode(raw)
		if err != nil {
			return 0, damaged("block %d holds an unreadable event (%v)", height, err)
		}
		if err := forgetNonce(data, nonceKey(e.From, e.Nonce), height); err != nil {
			return 0, err
		}
		if lasting(e) {
			data.Put(lastingKey(e.ID()), raw)
		}
	}
	data.Delete(hashKey(bodyPrefix, l.Hash))
	data.Delete(heightKey(undoPrefix, height))
	return len(block.Events), nil
}

// sweepSides looks at some stored headers after a cursor, and removes the side
// blocks below a height. It returns the next cursor, which is nil at the end.
// Side blocks are rare, so going round is cheaper than an index of them.
func sweepSides(data *store.Overlay, after []byte, below uint64) (next []byte, err error) {
	stored, seen := records{data.Base()}, 0
	err = stored.data.Scan([]byte{linkPrefix}, after, func(key, _ []byte) (bool, error) {
		if len(key) != 1+len(Hash{}) {
			return false, damaged("record %x names no block", key)
		}
		l, onMain, err := stored.mainLink(Hash(key[1:]))
		if err == nil && !onMain && l.Header.Height < below {
			data.Delete(key)
			data.Delete(hashKey(bodyPrefix, l.Hash))
		}
		if seen++; seen == sweepLinks {
			next = key
		}
		return next == nil, err
	})
	return next, err
}

// lastingEvent returns an event that was kept when its block was pruned, or nil.
func (r records) lastingEvent(id event.ID) (*event.Event, error) {
	raw, err := r.data.Get(lastingKey(id))
	if raw == nil {
		return nil, err
	}
	e, err := event.Decode(raw)
	if err != nil || e.ID() != id {
		return nil, damaged("event %s has changed", id)
	}
	return e, nil
}

func belowFloor(floor uint64) error {
	return refusal.New(PrunedFork, "the branch leaves this node's chain below block %d, and what it would take to go back there is pruned; "+
		"to follow it, stop the node and remove the folder chain inside its data folder", floor)
}
