package chain

import (
	"encoding/binary"
	"errors"
	"fmt"

	"github.com/repute-net/repute/store"
)

// keptKey names the record of how far back the chain's records go. A chain
// that has everything has none.
const keptKey = "K"

// ErrPruned reports a block or event of the main chain whose content this node
// no longer holds, or never fetched.
var ErrPruned = errors.New("pruned; ask an archive node")

// kept says where each kind of record begins. Headers begin at genesis.
type kept struct {
	// bodies is the first block with its events and nonces, and undo the first
	// with undo data. Zero means that none is missing.
	bodies, undo uint64
	// floor is the lowest block on which this node can still judge a child.
	floor uint64
	// indexed is the first block whose events are in the event index.
	indexed uint64
}

const keptSize = 4 * 8

func (r records) kept() (kept, error) {
	raw, err := r.sized([]byte(keptKey), keptSize)
	if errors.Is(err, ErrNotFound) {
		return kept{}, nil
	}
	if err != nil {
		return kept{}, err
	}
	at := func(i int) uint64 { return binary.BigEndian.Uint64(raw[8*i:]) }
	return kept{bodies: at(0), undo: at(1), floor: at(2), indexed: at(3)}, nil
}

func (k kept) put(data *store.Overlay) {
	raw := make([]byte, 0, keptSize)
	for _, height := range []uint64{k.bodies, k.undo, k.floor, k.indexed} {
		raw = binary.BigEndian.AppendUint64(raw, height)
	}
	data.Put([]byte(keptKey), raw)
}

// putAdopted records that the state is a snapshot of the one after the block at
// a height, and that bodies and both indexes begin at firstBody.
func putAdopted(data *store.Overlay, firstBody, height uint64) {
	kept{bodies: firstBody, undo: height + 1, floor: height, indexed: firstBody}.put(data)
}

// missing explains the absence of a record of the block at a height.
func missing(what string, height, first uint64) error {
	return fmt.Errorf("this node keeps %s from height %d, so block %d is %w", what, first, height, ErrPruned)
}

// Oldest returns the height from which the view holds every block's events. It
// is 0 if none is missing.
func (v *View) Oldest() (uint64, error) {
	k, err := v.records.kept()
	return k.bodies, err
}

// Floor returns the lowest height to which this node could still reorganize.
func (v *View) Floor() (uint64, error) {
	k, err := v.records.kept()
	return k.floor, err
}

// TipAt returns the header and work of the main chain's block at a height, or
// ErrNotFound. Pruning never takes it away.
func (v *View) TipAt(height uint64) (Tip, error) {
	l, err := v.records.linkAt(height)
	return l.Tip, err
}

// IndexedFrom returns the block from which EventHeight knows every event. That
// is block 0, unless the node joined by snapshot.
func (v *View) IndexedFrom() (Tip, error) {
	k, err := v.records.kept()
	if err != nil {
		return Tip{}, err
	}
	return v.TipAt(min(k.indexed, v.head.Header.Height))
}
