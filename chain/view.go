package chain

import (
	"cmp"
	"crypto/sha256"
	"errors"
	"fmt"
	"sync"
	"sync/atomic"
	"time"

	"github.com/repute-net/repute/chain/event"
	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/store"
)

const (
	// MaxLocator is the most hashes that a locator has, or that are read of one.
	MaxLocator = 80
	// denseLocator is how many of them are consecutive blocks.
	denseLocator = 10
)

// sharedSnapshot closes a snapshot when its last user is done.
type sharedSnapshot struct {
	*store.Snapshot
	users atomic.Int64
}

func share(snapshot *store.Snapshot) *sharedSnapshot {
	s := &sharedSnapshot{Snapshot: snapshot}
	s.users.Store(1)
	return s
}

func (s *sharedSnapshot) release() {
	if s.users.Add(-1) == 0 {
		s.Close()
	}
}

// View is the chain and its state at one head. It is safe for concurrent use,
// and must be closed.
type View struct {
	chain    *Chain
	head     *link
	snapshot *sharedSnapshot
	records  records
	closing  sync.Once
}

// View returns the chain as it is now.
func (c *Chain) View() *View {
	c.mu.Lock()
	defer c.mu.Unlock()
	snapshot := c.frozen
	if snapshot != nil {
		snapshot.users.Add(1)
	} else {
		snapshot = share(c.db.Snapshot())
	}
	return &View{chain: c, head: c.head.Load(), snapshot: snapshot, records: records{snapshot.Data()}}
}

// Close lets the store forget what only this view could see.
func (v *View) Close() { v.closing.Do(v.snapshot.release) }

// Head returns the view's last block.
func (v *View) Head() Tip { return v.head.Tip }

// State returns the state after the head.
func (v *View) State() store.Reader { return v.snapshot.State() }

// Next describes a block made on the head now. It is good until Close.
func (v *View) Next(now time.Time) *BlockContext {
	return v.chain.context(v.records, v.State(), v.head.Tip, v.head.nextTime(now), identity.Account{})
}

// BlockAt returns the main chain's block at a height, ErrNotFound or ErrPruned.
func (v *View) BlockAt(height uint64) (*Block, error) {
	l, err := v.records.linkAt(height)
	if err != nil {
		return nil, err
	}
	return v.records.block(l.Header)
}

// Block returns a main or side block, ErrNotFound or ErrPruned.
func (v *View) Block(hash Hash) (*Block, error) { return v.records.blockByHash(hash) }

// Tip returns the header and work of a main or side block, or ErrNotFound.
func (v *View) Tip(hash Hash) (Tip, error) {
	l, err := v.records.link(hash)
	return l.Tip, err
}

// OnMain tells whether a block is the head or one of its ancestors.
func (v *View) OnMain(hash Hash) (bool, error) {
	_, onMain, err := v.records.mainLink(hash)
	return onMain, err
}

// Placed is a confirmed event.
type Placed struct {
	Height uint64
	Block  Hash
	Event  *event.Event
}

// EventHeight tells where the main chain holds an event, without loading it.
func (v *View) EventHeight(id event.ID) (height uint64, confirmed bool, err error) {
	return v.records.eventHeight(id)
}

// FindEvent returns an event of the main chain, ErrNotFound or ErrPruned.
func (v *View) FindEvent(id event.ID) (Placed, error) {
	height, confirmed, err := v.EventHeight(id)
	if err != nil {
		return Placed{}, err
	}
	if !confirmed {
		return Placed{}, ErrNotFound
	}
	if height == 0 {
		// The log's older leaves come without their blocks' heights.
		return Placed{}, fmt.Errorf("the event is in the log, but from before this node's snapshot, so its block is %w", ErrPruned)
	}
	block, err := v.BlockAt(height)
	if errors.Is(err, ErrPruned) {
		return v.findLasting(id, height, err)
	}
	if err != nil {
		return Placed{}, err
	}
	for _, raw := range block.Events {
		if sha256.Sum256(raw) != id {
			continue
		}
		e, err := event.Decode(raw)
		if err != nil {
			return Placed{}, damaged("block %d holds an unreadable event (%v)", height, err)
		}
		return Placed{Height: height, Block: block.Header.Hash(), Event: e}, nil
	}
	return Placed{}, ErrNotFound
}

func (v *View) findLasting(id event.ID, height uint64, pruned error) (Placed, error) {
	e, err := v.records.lastingEvent(id)
	if e == nil {
		return Placed{}, cmp.Or(err, pruned)
	}
	tip, err := v.TipAt(height)
	return Placed{Height: height, Block: tip.Hash, Event: e}, err
}

// NonceUsed tells where the main chain holds an event with this sender and
// nonce, if that is within the nonce memory of the head.
func (v *View) NonceUsed(from identity.PublicKey, n event.Nonce) (height uint64, used bool, err error) {
	head := v.head.Header
	last, err := v.records.nonceUse(nonceKey(from, n), head.Height, head.Time, v.chain.genesis.Params.NonceMemory().Milliseconds())
	if !last.remembered {
		return 0, false, err
	}
	return last.height, true, err
}

// Locator lists main-chain blocks from the head back to genesis, ever further
// apart, so that a peer can find where its chain leaves ours.
func (v *View) Locator() ([]Hash, error) {
	var locator []Hash
	for height, step := v.head.Header.Height, uint64(1); ; height -= min(step, height) {
		l, err := v.records.linkAt(height)
		if err != nil {
			return nil, err
		}
		locator = append(locator, l.Hash)
		if height == 0 {
			return locator, nil
		}
		if len(locator) >= denseLocator {
			step *= 2
		}
	}
}

// HeadersAfter returns up to limit main-chain headers after the locator's first
// block that is on the main chain, or after genesis if none is.
func (v *View) HeadersAfter(locator []Hash, limit int) ([]Header, error) {
	var shared uint64
	for _, hash := range locator[:min(len(locator), MaxLocator)] {
		l, onMain, err := v.records.mainLink(hash)
		if err != nil {
			return nil, err
		}
		if onMain {
			shared = l.Header.Height
			break
		}
	}
	var headers []Header
	for height := shared + 1; height <= v.head.Header.Height && len(headers) < limit; height++ {
		l, err := v.records.linkAt(height)
		if err != nil {
			return nil, err
		}
		headers = append(headers, l.Header)
	}
	return headers, nil
}
