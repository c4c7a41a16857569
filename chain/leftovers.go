package chain

import (
	"bytes"
	"context"
	"crypto/sha256"
	"encoding/binary"
	"errors"
	"fmt"

	"github.com/repute-net/repute/store"
)

// finish looks for what no block of the replay could show: a wrong head, a
// wrong state, stray index entries and damaged side blocks.
func (r *replay) finish(ctx context.Context) error {
	if err := r.expect([]byte(headKey), r.last.Hash[:], "the record of the head"); err != nil {
		return err
	}
	if err := r.compareState(ctx); err != nil {
		return err
	}
	if err := r.stored.checkLog(ctx); err != nil {
		return err
	}
	// Each entry that should be there has been seen, so a count shows the rest.
	height, events := r.last.Header.Height, r.events+r.skimmed
	reused, err := r.countKept(ctx, reusedPrefix)
	if err != nil {
		return err
	}
	for _, index := range []struct {
		name   string
		prefix byte
		want   uint64
	}{
		{"the index of heights", mainPrefix, height + 1},
		{"the undo data", undoPrefix, height - r.covered.OldestState},
		{"the nonce index", noncePrefix, events - reused},
		{"the event index", eventPrefix, events},
	} {
		got, err := r.countKept(ctx, index.prefix)
		if err != nil {
			return err
		}
		if got != index.want {
			return fmt.Errorf("%s has %d entries, and the blocks give %d", index.name, got, index.want)
		}
	}
	if _, err := count(ctx, r.stored.records.data, []byte{lastingPrefix}, r.checkLasting); err != nil {
		return err
	}
	_, err = count(ctx, r.stored.records.data, []byte{linkPrefix}, r.checkSideBlock)
	return err
}

// countKept counts an index's entries, without those that outlive their blocks.
func (r *replay) countKept(ctx context.Context, prefix byte) (uint64, error) {
	var outlived uint64
	all, err := count(ctx, r.stored.records.data, []byte{prefix}, func(_, value []byte) error {
		if height, _ := binary.Uvarint(value); height < r.covered.Bodies && (prefix == eventPrefix || prefix == reusedPrefix) {
			outlived++
		}
		return nil
	})
	return all - outlived, err
}

func (r *replay) checkLasting(key, raw []byte) error {
	if !bytes.Equal(key, lastingKey(sha256.Sum256(raw))) {
		return fmt.Errorf("the event in record %x has changed", key)
	}
	return nil
}

func (r *replay) compareState(ctx context.Context) error {
	replayed := r.scratch.Snapshot()
	defer replayed.Close()
	got, err := count(ctx, r.stored.State(), nil, func(key, value []byte) error {
		want, err := replayed.State().Get(key)
		if err == nil && !bytes.Equal(value, want) {
			return fmt.Errorf("state record %x is not what the blocks give", key)
		}
		return err
	})
	if err != nil {
		return err
	}
	want, err := count(ctx, replayed.State(), nil, nil)
	if err == nil && got != want {
		return fmt.Errorf("the state has %d records, and the blocks give %d", got, want)
	}
	return err
}

// checkSideBlock makes sure that a reorganization could read a stored block.
func (r *replay) checkSideBlock(key, _ []byte) error {
	if len(key) != 1+len(Hash{}) {
		return fmt.Errorf("record %x names no block", key)
	}
	l, onMain, err := r.stored.records.mainLink(Hash(key[1:]))
	if err != nil || onMain {
		return err
	}
	// No reorganization reaches a block below the floor, and pruning may have
	// taken its parent.
	if floor, err := r.stored.Floor(); err != nil || l.Header.Height <= floor {
		return err
	}
	if _, err = r.stored.records.block(l.Header); err == nil {
		_, err = r.stored.records.link(l.Header.Parent)
	}
	if errors.Is(err, ErrNotFound) {
		return fmt.Errorf("the parent of side block %s is missing", l.Hash)
	}
	if err != nil {
		return fmt.Errorf("side block %s: %w", l.Hash, err)
	}
	return nil
}

// count counts the records under a prefix, and passes each to check, if given.
func count(ctx context.Context, records store.Reader, prefix []byte, check func(key, value []byte) error) (n uint64, err error) {
	err = records.Scan(prefix, nil, func(key, value []byte) (bool, error) {
		if n++; check == nil || ctx.Err() != nil {
			return true, ctx.Err()
		}
		return true, check(key, value)
	})
	return n, err
}
