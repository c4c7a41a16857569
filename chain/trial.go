package chain

import (
	"time"

	"github.com/repute-net/repute/chain/event"
	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/chain/refusal"
	"github.com/repute-net/repute/chain/translog"
	"github.com/repute-net/repute/store"
)

const maxRememberedAncestors = 256

// Trial applies events, one by one, as the next block would. Importing, mining
// and the mempool all judge events through it, so they can't disagree. It is
// not safe for concurrent use.
type Trial struct {
	state, data *store.Overlay
	block       *BlockContext
	window      int64 // milliseconds
	memory      int64 // of nonces, in milliseconds

	firstLeaf uint64 // the log's size before the block
	applied   []event.ID
}

func (c *Chain) newTrial(state, data *store.Overlay, parent Tip, at int64, miner identity.Account) (*Trial, error) {
	logSize, err := translog.Size(state)
	if err != nil {
		return nil, err
	}
	t := &Trial{
		state: state, data: data, firstLeaf: logSize,
		block:  c.context(records{data}, state.Base(), parent, at, miner),
		window: c.genesis.Params.EventWindowSeconds * 1000,
		memory: c.genesis.Params.NonceMemory().Milliseconds(),
	}
	t.block.AncestorTime = rememberAncestors(t.block.AncestorTime)
	if err := c.rules.BeginBlock(state, t.block); err != nil {
		return nil, err
	}
	return t, nil
}

// rememberAncestors reads each ancestor once, since the events of one block
// mostly name the same few.
func rememberAncestors(read func(Hash) (int64, bool, error)) func(Hash) (int64, bool, error) {
	times := map[Hash]int64{}
	return func(hash Hash) (int64, bool, error) {
		if at, known := times[hash]; known {
			return at, true, nil
		}
		at, found, err := read(hash)
		if found && len(times) < maxRememberedAncestors {
			times[hash] = at
		}
		return at, found, err
	}
}

// Try starts a trial in memory. It is good until the view is closed.
func (v *View) Try(now time.Time) (*Trial, error) {
	return v.chain.newTrial(store.NewOverlay(v.State()), store.NewOverlay(v.records.data), v.head.Tip, v.head.nextTime(now), identity.Account{})
}

// State returns the state after the events applied so far.
func (t *Trial) State() store.Reader { return t.state }

// Block returns the block that the events run in.
func (t *Trial) Block() *BlockContext { return t.block }

// Apply adds one event. After an error nothing has changed.
func (t *Trial) Apply(e *Checked) error {
	if age := t.block.Time - e.IssuedAt*1000; age > t.window || age < -t.window {
		return refusal.New(EventOutOfWindow, "the event is dated %s, more than %d s from the block's time, %s; check the clock and sign it again",
			time.Unix(e.IssuedAt, 0).UTC().Format(time.RFC3339), t.window/1000, time.UnixMilli(t.block.Time).UTC().Format(time.RFC3339))
	}
	nonce := nonceKey(e.From, e.Nonce)
	last, err := records{t.data}.nonceUse(nonce, t.block.Height, t.block.Time, t.memory)
	if err != nil {
		return err
	}
	if last.remembered {
		return refusal.New(Replayed, "%s already used this nonce, at height %d; a new event needs a new nonce", e.From, last.height)
	}
	mark := t.state.Mark()
	if err := e.Action.Apply(t.state, t.block); err != nil {
		t.state.Rollback(mark)
		return err
	}
	useNonce(t.data, nonce, t.block.Height, last)
	t.data.Put(eventKey(e.ID()), eventEntry{height: t.block.Height, leaf: t.firstLeaf + uint64(len(t.applied))}.encode())
	t.applied = append(t.applied, e.ID())
	return nil
}

// finish ends the block, by adding its events to the transparency log.
func (t *Trial) finish() error { return translog.Append(t.state, t.data, t.block.Height, t.applied) }
