package chain

import (
	"context"
	"encoding/binary"
	"fmt"

	"github.com/repute-net/repute/chain/event"
	"github.com/repute-net/repute/chain/translog"
	"github.com/repute-net/repute/store"
)

// leafKey is an event's key in the event index. Since it is made from the leaf
// hash, one index serves lookups by CID and by leaf hash.
func leafKey(leaf translog.Hash) []byte { return append([]byte{eventPrefix}, leaf[:eventKeySize]...) }

// eventEntry is a value of the event index. The height is 0 for an event from
// before the node's snapshot, and the leaf is absent until it has been fetched.
type eventEntry struct {
	height, leaf uint64
	hasLeaf      bool
}

func (e eventEntry) encode() []byte {
	return binary.AppendUvarint(binary.AppendUvarint(nil, e.height), e.leaf)
}

func (r records) eventEntry(key []byte) (e eventEntry, found bool, err error) {
	raw, err := r.data.Get(key)
	if err != nil || raw == nil {
		return e, false, err
	}
	var size, more int
	if e.height, size = binary.Uvarint(raw); size > 0 && size < len(raw) {
		e.leaf, more = binary.Uvarint(raw[size:])
	}
	if size+more != len(raw) {
		return e, false, damaged("record %x is not an event's place", key)
	}
	e.hasLeaf = more > 0
	return e, true, nil
}

func (r records) eventHeight(id event.ID) (height uint64, found bool, err error) {
	e, found, err := r.eventEntry(eventKey(id))
	return e.height, found, err
}

// Log returns the transparency log at the view's head. It is good until Close.
func (v *View) Log() (*translog.Log, error) { return translog.Open(v.State(), v.records.data) }

// LeafIndex returns a leaf's place in the log, or ErrNotFound. While the node
// lacks old leaves it can't tell, and returns translog.ErrIncomplete instead.
func (v *View) LeafIndex(leaf translog.Hash) (uint64, error) {
	log, err := v.Log()
	if err != nil {
		return 0, err
	}
	e, _, err := v.records.eventEntry(leafKey(leaf))
	if err != nil {
		return 0, err
	}
	if e.hasLeaf {
		// The key is only the start of the hash.
		if id, err := log.Leaf(e.leaf); err != nil || translog.LeafHash(id) == leaf {
			return e.leaf, err
		}
	}
	if log.Missing() > 0 {
		return 0, translog.ErrIncomplete
	}
	return 0, ErrNotFound
}

// FillLog stores a peer's answer to translog.Log.Piece, or returns
// translog.ErrBadPiece.
func (c *Chain) FillLog(ctx context.Context, piece []byte) error {
	if err := c.lock(ctx); err != nil {
		return err
	}
	defer c.unlock()
	return c.update(func(tx *store.Tx) error {
		first, ids, err := translog.Fill(tx.State(), tx.Data(), piece)
		if err != nil {
			return err
		}
		for i, id := range ids {
			key := eventKey(id)
			e, _, err := records{tx.Data()}.eventEntry(key)
			if err != nil {
				return err
			}
			e.leaf = first + uint64(i)
			tx.Data().Put(key, e.encode())
		}
		return nil
	})
}

// checkLog compares the log's records and the event index with the state, which
// needs no block's body.
func (v *View) checkLog(ctx context.Context) error {
	log, err := v.Log()
	if err != nil {
		return err
	}
	return log.Check(ctx, func(index uint64, id event.ID) error {
		e, _, err := v.records.eventEntry(eventKey(id))
		if err == nil && (!e.hasLeaf || e.leaf != index) {
			return fmt.Errorf("the event index does not lead to leaf %d of the log", index)
		}
		return err
	})
}

// compareLog checks what the log and the event index say of a replayed block.
func (v *View) compareLog(height uint64, events []*Checked) error {
	if len(events) == 0 {
		return nil
	}
	log, err := v.Log()
	if err != nil {
		return err
	}
	first, err := log.SizeAt(height - 1)
	if err != nil {
		return err
	}
	for i, e := range events {
		entry, _, err := v.records.eventEntry(eventKey(e.ID()))
		if err != nil {
			return err
		}
		if entry != (eventEntry{height, first + uint64(i), true}) {
			return fmt.Errorf("event %d: its entry in the event index or the log is missing or wrong", i)
		}
	}
	return nil
}
