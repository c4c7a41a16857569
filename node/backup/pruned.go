package backup

import (
	"context"
	"encoding/binary"
	"errors"
	"slices"

	"github.com/repute-net/repute/chain"
	"github.com/repute-net/repute/store"
)

// maxStoredBytes is the limit on a record of the database, with its key.
const maxStoredBytes = 256 + store.MaxValueBytes

func keyed(key, value []byte) []byte { return slices.Concat([]byte{byte(len(key))}, key, value) }

// writePruned stands in for the blocks where the oldest are gone: it writes the
// state, the headers and all else that the chain keeps.
func writePruned(ctx context.Context, e *encoder, view *chain.View) error {
	if err := e.record(prunedKind, binary.BigEndian.AppendUint64(nil, view.Head().Header.Height)); err != nil {
		return err
	}
	write := func(k kind, records store.Reader) error {
		return records.Scan(nil, nil, func(key, value []byte) (bool, error) {
			return true, errors.Join(ctx.Err(), e.record(k, keyed(key, value)))
		})
	}
	if err := write(stateKind, view.State()); err != nil {
		return err
	}
	return write(dataKind, view.Records())
}

// stash gathers a record of a pruned chain, and commits once there is a run of them.
func (b *builder) stash(k kind, size int) error {
	if b.tx == nil {
		b.tx = b.db.Begin()
	}
	if k == stateKind {
		b.tx.State().Put(b.key, b.value)
	} else {
		b.tx.Data().Put(b.key, b.value)
	}
	if b.stashed, b.runBytes = b.stashed+1, b.runBytes+size; b.stashed < runBlocks && b.runBytes < runBytes {
		return nil
	}
	return b.commitStash()
}

func (b *builder) commitStash() error {
	tx := b.tx
	b.tx, b.stashed, b.runBytes = nil, 0, 0
	if tx == nil {
		return nil
	}
	defer tx.Discard()
	if err := b.checkRoom(); err != nil {
		return err
	}
	return tx.Commit(false)
}

// checkPruned believes the records only as far as a verification bears them out.
func (b *builder) checkPruned(ctx context.Context) error {
	if err := b.commitStash(); err != nil {
		return err
	}
	if err := b.openChain(); err != nil {
		return damaged("its chain does not open (%v)", err)
	}
	view := b.chain.View()
	defer view.Close()
	if height := view.Head().Header.Height; height != b.Height {
		return damaged("its chain ends at block %d, not %d", height, b.Height)
	}
	_, err := view.Verify(ctx)
	if flaw, ok := errors.AsType[*chain.Flaw](err); ok {
		return damaged("its chain is wrong %v", flaw)
	}
	return err
}
