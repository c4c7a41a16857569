package translog

import (
	"bytes"
	"errors"
	"fmt"

	"github.com/repute-net/repute/chain/event"
)

// A piece is a frontier, then the IDs of the leaves that follow it. A node
// fetches pieces from its snapshot backward: each must lead to the frontier
// that it already trusts, and brings the one for the next.
const (
	pieceLeaves = 16 * tileWidth
	// MaxPieceBytes bounds what Piece returns.
	MaxPieceBytes = maxFrontierBytes + pieceLeaves*hashSize
)

// ErrBadPiece means that a peer sent leaves that are not the log's.
var ErrBadPiece = errors.New("the leaves do not lead to the log's root")

func pieceStart(end uint64) uint64 { return (end - 1) / pieceLeaves * pieceLeaves }

// Piece returns the leaves just before end, for a node that lacks that many.
func (l *Log) Piece(end uint64) ([]byte, error) {
	if end == 0 || end > l.Size() {
		return nil, fmt.Errorf("size %d is %w of %d leaves", end, ErrRange, l.Size())
	}
	f, err := l.frontierAt(pieceStart(end))
	if err != nil {
		return nil, err
	}
	ids, err := l.leaves(f.End(), end)
	if err != nil {
		return nil, err
	}
	return append(f.encode(), joinIDs(ids)...), nil
}

// Fill verifies and stores a piece. It returns the leaves, and the index of the first.
func Fill(state Reader, data Writer, piece []byte) (first uint64, ids []event.ID, err error) {
	l, err := Open(state, data)
	if err != nil || l.Missing() == 0 {
		return 0, nil, err
	}
	f, rest, ok := cutFrontier(piece)
	ids, whole := splitIDs(rest)
	first = pieceStart(l.Missing())
	if !ok || !whole || f.End() != first || uint64(len(ids)) != l.Missing()-first {
		return 0, nil, ErrBadPiece
	}
	gap := f.encode()
	if err := f.extend(ids, func(uint8, uint64, []byte) {}); err != nil || !bytes.Equal(f.encode(), l.gap.encode()) {
		return 0, nil, ErrBadPiece
	}
	if f, err = storedFrontier(gap); err != nil {
		return 0, nil, err
	}
	data.Put(gapKey, gap)
	return first, ids, write(data, f, ids)
}

func (l *Log) leaves(from, to uint64) (ids []event.ID, err error) {
	ids = make([]event.ID, to-from)
	for i := range ids {
		if ids[i], err = l.Leaf(from + uint64(i)); err != nil {
			return nil, err
		}
	}
	return ids, nil
}
