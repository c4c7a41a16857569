package chain

import (
	"cmp"
	"context"
	"errors"
	"fmt"

	"github.com/repute-net/repute/chain/event"
	"github.com/repute-net/repute/store"
	"github.com/repute-net/repute/store/smt"
)

// copyBatch is how many records go into the replay's state at a time.
const copyBatch = 8192

// Coverage says what Verify can check of a view's chain. All zero means all.
type Coverage struct {
	// Bodies is the first block whose events are checked against its header.
	Bodies uint64
	// OldestState is the earliest block to whose root the undo data leads back.
	OldestState uint64
	// ReplayAfter is the block after which every event is judged again.
	ReplayAfter uint64
}

// Coverage returns what Verify covers.
func (v *View) Coverage() (Coverage, error) {
	k, err := v.records.kept()
	if k == (kept{}) {
		return Coverage{}, err
	}
	oldest := max(k.undo, 1) - 1
	// After a snapshot, the first tables come from states that this node never had.
	after := min(max(k.floor, oldest+tableReach(&v.chain.genesis.Params)), v.head.Header.Height)
	return Coverage{Bodies: k.bodies, OldestState: oldest, ReplayAfter: after}, nil
}

// Records returns what the view holds beside its state, for a backup of a chain
// that can't be replayed from genesis.
func (v *View) Records() store.Reader { return v.records.data }

// skim checks a block that can't be replayed: its header, and its events and
// their entries if they are kept.
func (r *replay) skim(ctx context.Context, height uint64) error {
	if err := ctx.Err(); err != nil {
		return err
	}
	l, err := r.header(height)
	if err != nil {
		return err
	}
	if r.last = l; height >= r.covered.Bodies {
		err = r.skimEvents(l.Header)
	}
	if err == nil && height == r.covered.OldestState {
		err = r.checkOldestState(ctx)
	}
	if err == nil && height == r.covered.ReplayAfter {
		err = r.copyState(ctx)
	}
	return err
}

func (r *replay) compareEntries(e *event.Event, height uint64) error {
	indexed, _, err := r.stored.EventHeight(e.ID())
	if err == nil && indexed != height {
		return errors.New("its entry in the event index is missing or wrong")
	}
	return cmp.Or(err, r.compareNonce(e, height))
}

func (r *replay) skimEvents(h Header) error {
	b, err := r.stored.records.block(h)
	if err != nil {
		return err
	}
	for i, raw := range b.Events {
		e, err := event.Decode(raw)
		if err == nil {
			err = r.compareEntries(e, h.Height)
		}
		if err != nil {
			return atEvent(i, err)
		}
	}
	r.skimmed += uint64(len(b.Events))
	return nil
}

// rewound returns the state after the last block checked, by the undo data.
func (r *replay) rewound() (store.Reader, error) {
	past := storedAncestry{records: r.stored.records, parent: r.stored.head.Header.Height, state: r.stored.State()}
	return past.State(r.last.Header.Height)
}

var errRewound = errors.New("the stored state and the undo data do not lead back to the block's state root")

func (r *replay) checkOldestState(ctx context.Context) error {
	state, err := r.rewound()
	if err != nil {
		return err
	}
	var builder smt.Builder
	_, err = count(ctx, state, nil, func(key, value []byte) error {
		builder.Add(smt.NewLeaf(key, value))
		return nil
	})
	if err == nil && builder.Finish().Root() != r.last.Header.StateRoot {
		return errRewound
	}
	return err
}

// copyState replaces the state of genesis with the one that the replay starts from.
func (r *replay) copyState(ctx context.Context) error {
	state, err := r.rewound()
	if err != nil {
		return err
	}
	tx, copied := r.scratch.Begin(), 0
	defer func() { tx.Discard() }()
	_, err = count(ctx, tx.State().Base(), nil, func(key, _ []byte) error {
		tx.State().Delete(key)
		return nil
	})
	if err != nil {
		return err
	}
	_, err = count(ctx, state, nil, func(key, value []byte) (err error) {
		tx.State().Put(key, value)
		if copied++; copied%copyBatch == 0 {
			err = tx.Commit(false)
			tx = r.scratch.Begin()
		}
		return err
	})
	if err != nil {
		return err
	}
	root, err := tx.Root()
	if err != nil {
		return fmt.Errorf("copying the state: %w", err)
	}
	if root != r.last.Header.StateRoot {
		return errRewound
	}
	return tx.Commit(false)
}
