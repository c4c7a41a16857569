package translog

import (
	"encoding/binary"
	"slices"

	"github.com/repute-net/repute/chain/event"
)

// tileWidth is the number of hashes in a full tile.
const tileWidth = 1 << tileHeight

// The log's records beside the state start with Prefix. The second byte is a
// tile's level, or one of the kinds below. A record of level 0 is a run of
// event IDs that one block added to one tile, under the index of the first, so
// no block rewrites another's. A record of a higher level is one hash.
const (
	Prefix = 'g'

	gapKind   = 0xfe // the frontier of the leaves that this node lacks
	blockKind = 0xff // height of a block with events: the size before it

	tileHeight = 8
	maxLevel   = 7
)

var gapKey = []byte{Prefix, gapKind}

func recordKey(kind uint8, index uint64) []byte {
	return binary.BigEndian.AppendUint64([]byte{Prefix, kind}, index)
}

// Append adds the events of the block at a height.
func Append(state, data Writer, height uint64, ids []event.ID) error {
	if len(ids) == 0 {
		return nil
	}
	f, err := stateFrontier(state)
	if err != nil {
		return err
	}
	// What came before a node's first leaf is nothing, or came with a snapshot.
	gap, err := data.Get(gapKey)
	if err != nil {
		return err
	}
	if gap == nil {
		data.Put(gapKey, f.encode())
	}
	data.Put(recordKey(blockKind, height), binary.AppendUvarint(nil, f.End()))
	if err := write(data, f, ids); err != nil {
		return err
	}
	state.Put([]byte(stateKey), f.encode())
	return nil
}

// write stores leaves after those that f covers, and moves f past them.
func write(data Writer, f frontier, ids []event.ID) error {
	for at, rest := f.End(), ids; len(rest) > 0; {
		count := min(uint64(len(rest)), tileWidth-at%tileWidth)
		data.Put(recordKey(0, at), joinIDs(rest[:count]))
		at, rest = at+count, rest[count:]
	}
	return f.extend(ids, func(level uint8, index uint64, hash []byte) { data.Put(recordKey(level, index), hash) })
}

// Remove takes back the Append of the last block, which had count events. The
// state must be the one before that block again.
func Remove(state Reader, data Writer, height uint64, count int) error {
	if count == 0 {
		return nil
	}
	from, err := Size(state)
	if err != nil {
		return err
	}
	to := from + uint64(count)
	for at := from; at < to; at += tileWidth - at%tileWidth {
		data.Delete(recordKey(0, at))
	}
	for level := uint8(1); level <= maxLevel; level++ {
		for index := from >> (level * tileHeight); index < to>>(level*tileHeight); index++ {
			data.Delete(recordKey(level, index))
		}
	}
	data.Delete(recordKey(blockKind, height))
	if from == 0 {
		data.Delete(gapKey)
	}
	return nil
}

func joinIDs(ids []event.ID) []byte {
	raw := make([]byte, 0, len(ids)*hashSize)
	for _, id := range ids {
		raw = append(raw, id[:]...)
	}
	return raw
}

func splitIDs(raw []byte) (ids []event.ID, ok bool) {
	if len(raw)%hashSize != 0 {
		return nil, false
	}
	for id := range slices.Chunk(raw, hashSize) {
		ids = append(ids, event.ID(id))
	}
	return ids, true
}
