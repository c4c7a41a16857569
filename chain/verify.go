package chain

import (
	"bytes"
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"math"

	"github.com/repute-net/repute/chain/event"
	"github.com/repute-net/repute/store"
)

// Flaw is the first place at which a stored chain differs from its replay. A
// flaw that belongs to no block, such as a stray record, has the head's height.
type Flaw struct {
	Height uint64
	// Problem is text, so that a bad disk never passes for a refusal.
	Problem string
}

func (f *Flaw) Error() string { return fmt.Sprintf("at height %d: %s", f.Height, f.Problem) }

// Verify replays the main chain from genesis, and compares every root, index,
// undo record and the final state with what is stored. It returns how many
// events it replayed, and a *Flaw if anything differs. Its memory is a second
// copy of the state and one block, however long the chain is. Of a pruned chain
// it checks every header, and the rest as far as Coverage says.
func (v *View) Verify(ctx context.Context) (events uint64, err error) {
	// A cache of its own makes the replay check each signature again.
	checked, err := newCheckedCache()
	if err != nil {
		return 0, err
	}
	scratch, err := store.OpenBackend(store.NewMemory(), v.chain.genesis.ID())
	if err != nil {
		return 0, err
	}
	defer scratch.Close()
	r := &replay{judge: &Chain{genesis: v.chain.genesis, rules: v.chain.rules, checked: checked}, stored: v, scratch: scratch}

	var height uint64
	if r.covered, err = v.Coverage(); err == nil {
		err = r.genesis()
	}
	for err == nil && height < r.covered.ReplayAfter {
		height++
		err = r.skim(ctx, height)
	}
	for err == nil && height < v.head.Header.Height {
		height++
		err = r.block(ctx, height)
	}
	if err == nil {
		err = r.finish(ctx)
	}
	switch {
	case err == nil, errors.Is(err, store.ErrClosed), errors.Is(err, ErrUpgrade):
		return r.events, err
	case ctx.Err() != nil:
		return r.events, ctx.Err()
	}
	return r.events, &Flaw{Height: height, Problem: err.Error()}
}

// replay rebuilds the state in scratch. It rebuilds no index: once a block's
// entries have been compared, the stored ones serve the blocks after it.
type replay struct {
	judge   *Chain
	stored  *View
	scratch *store.DB
	last    link
	events  uint64
	covered Coverage
	// skimmed counts the events that are kept but not replayed.
	skimmed uint64
}

func (r *replay) genesis() (err error) {
	tx := r.scratch.Begin()
	defer tx.Discard()
	if r.last, err = r.judge.writeGenesis(tx); err != nil {
		return err
	}
	first, err := r.stored.records.linkAt(0)
	if err != nil {
		return err
	}
	if first != r.last {
		return errors.New("the first block is not the one that the genesis makes")
	}
	if r.covered.Bodies == 0 {
		_, err = r.stored.records.block(first.Header)
	}
	return err
}

func (r *replay) block(ctx context.Context, height uint64) error {
	if err := ctx.Err(); err != nil {
		return err
	}
	l, err := r.header(height)
	if err != nil {
		return err
	}
	b, err := r.stored.records.block(l.Header)
	if err != nil {
		return err
	}
	if err := b.checkBody(r.judge.genesis.Params.MaxBlockEvents); err != nil {
		return err
	}
	events, err := r.judge.checkAll(b.Events)
	if err != nil {
		return err
	}
	defer r.judge.checked.forget(events)
	tx := r.scratch.Begin()
	defer tx.Discard()
	past := store.NewOverlay(before{r.stored.records.data, height})
	if err := r.judge.execute(tx, past, r.last.Tip, l.Header, events); err != nil {
		return err
	}
	if err := r.compareRecords(tx, height, events); err != nil {
		return err
	}
	r.last, r.events = l, r.events+uint64(len(events))
	return tx.Commit(false)
}

// header leaves the clock out: a wrong one says nothing about a stored block.
func (r *replay) header(height uint64) (link, error) {
	l, err := r.stored.records.linkAt(height)
	if errors.Is(err, ErrNotFound) {
		return link{}, errors.New("the index of heights lacks the block")
	}
	if err != nil {
		return link{}, err
	}
	if l.Header.Parent != r.last.Hash {
		return link{}, errors.New("the block does not follow the one before it")
	}
	if err := checkWork(&r.judge.genesis.Params, l.Header, l.Hash); err != nil {
		return link{}, err
	}
	want, err := r.last.extendAt(r.judge.genesis, l.Header, l.Hash, endOfTime)
	if err == nil && l != want {
		return link{}, errors.New("the block's stored work or difficulty is not what its ancestors give")
	}
	return l, err
}

func (r *replay) compareRecords(tx *store.Tx, height uint64, events []*Checked) error {
	undo, err := tx.Undo()
	if err != nil {
		return err
	}
	stored, err := r.stored.records.undo(height)
	if err != nil {
		return err
	}
	if !bytes.Equal(stored, undo) {
		return errors.New("the block's undo data is missing or wrong")
	}
	for i, e := range events {
		if err := r.compareNonce(e.Event, height); err != nil {
			return atEvent(i, err)
		}
	}
	return r.stored.compareLog(height, events)
}

func (r *replay) compareNonce(e *event.Event, height uint64) error {
	used, _, err := r.stored.records.useBefore(nonceKey(e.From, e.Nonce), height+1)
	if err != nil && !errors.Is(err, errDamaged) {
		return err
	}
	if used != height {
		return errors.New("its entry in the nonce index is missing or wrong")
	}
	return nil
}

func (r *replay) expect(key, want []byte, what string) error {
	got, err := r.stored.records.data.Get(key)
	if err == nil && !bytes.Equal(got, want) {
		return fmt.Errorf("%s is missing or wrong", what)
	}
	return err
}

// before shows the chain's records as they were before the block at a height.
// A trial reads them only by key.
type before struct {
	store.Reader
	height uint64
}

func (b before) Get(key []byte) ([]byte, error) {
	if key[0] == noncePrefix {
		// A damaged entry is reported when its block's entries are compared.
		used, found, err := records{b.Reader}.useBefore(key, b.height)
		if found {
			return binary.AppendUvarint(nil, used), nil
		} else if errors.Is(err, errDamaged) {
			err = nil
		}
		return nil, err
	}
	value, err := b.Reader.Get(key)
	var written uint64
	switch key[0] {
	case mainPrefix:
		written = binary.BigEndian.Uint64(key[1:])
	case eventPrefix:
		var size int
		if written, size = binary.Uvarint(value); size <= 0 {
			written = math.MaxUint64
		}
	}
	if written >= b.height {
		return nil, err
	}
	return value, err
}
