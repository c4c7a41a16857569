// Package translog is the RFC 6962 log of all confirmed events in chain order.
// A leaf is an event's binary CID. The package links no storage or networking,
// so a client can use it to verify proofs.
package translog

import (
	"encoding/binary"
	"errors"
	"fmt"
	"math/bits"
	"slices"

	"github.com/transparency-dev/merkle/compact"
	"github.com/transparency-dev/merkle/rfc6962"

	"github.com/repute-net/repute/chain/event"
)

const (
	// stateKey names the log's one record in the authenticated state.
	stateKey = "L"

	hashSize = 32
	sizeSize = 8
	// maxFrontierBytes is the encoding of a size with every bit set.
	maxFrontierBytes = sizeSize + 64*hashSize
)

var (
	hasher = rfc6962.DefaultHasher
	ranges = compact.RangeFactory{Hash: hasher.HashChildren}

	errDamaged = errors.New("the transparency log is damaged")
)

// Reader is the records of the state, or those beside it.
type Reader interface {
	Get(key []byte) ([]byte, error)
	Scan(prefix, after []byte, visit func(key, value []byte) (bool, error)) error
}

// Writer is a Reader inside a transaction.
type Writer interface {
	Reader
	Put(key, value []byte)
	Delete(key []byte)
}

// LeafHash returns the hash of an event's leaf.
func LeafHash(id event.ID) Hash { return Hash(hasher.HashLeaf(id.Binary())) }

// Head returns the size and root of the log that a state commits to.
func Head(state Reader) (size uint64, root [32]byte, err error) {
	f, err := stateFrontier(state)
	if err != nil {
		return 0, root, err
	}
	root, err = f.root()
	return f.End(), root, err
}

// Size is Head without the root.
func Size(state Reader) (uint64, error) {
	f, err := stateFrontier(state)
	if err != nil {
		return 0, err
	}
	return f.End(), nil
}

// frontier is the roots of the perfect subtrees that cover the first leaves:
// all that is needed to append to them. It is stored as the size, then the roots.
type frontier struct{ *compact.Range }

func stateFrontier(state Reader) (frontier, error) {
	raw, err := state.Get([]byte(stateKey))
	if err != nil {
		return frontier{}, err
	}
	return storedFrontier(raw)
}

func storedFrontier(raw []byte) (frontier, error) {
	if raw == nil {
		return frontier{ranges.NewEmptyRange(0)}, nil
	}
	f, rest, ok := cutFrontier(raw)
	if !ok || len(rest) > 0 {
		return frontier{}, fmt.Errorf("%w: a frontier of %d bytes is malformed", errDamaged, len(raw))
	}
	return f, nil
}

func cutFrontier(raw []byte) (f frontier, rest []byte, ok bool) {
	if len(raw) < sizeSize {
		return f, nil, false
	}
	size := binary.BigEndian.Uint64(raw)
	end := sizeSize + bits.OnesCount64(size)*hashSize
	if len(raw) < end {
		return f, nil, false
	}
	r, err := ranges.NewRange(0, size, slices.Collect(slices.Chunk(raw[sizeSize:end], hashSize)))
	return frontier{r}, raw[end:], err == nil
}

func (f frontier) encode() []byte {
	return append(binary.BigEndian.AppendUint64(nil, f.End()), slices.Concat(f.Hashes()...)...)
}

func (f frontier) root() (Hash, error) {
	if f.End() == 0 {
		return Hash(hasher.EmptyRoot()), nil
	}
	root, err := f.GetRootHash(nil)
	if err != nil {
		return Hash{}, err
	}
	return Hash(root), nil
}

// extend appends leaves, and reports each new hash of a tile above the lowest.
func (f frontier) extend(ids []event.ID, upper func(level uint8, index uint64, hash []byte)) error {
	visit := func(node compact.NodeID, hash []byte) {
		if node.Level > 0 && node.Level%tileHeight == 0 {
			upper(uint8(node.Level/tileHeight), node.Index, hash)
		}
	}
	for _, id := range ids {
		if err := f.Append(hasher.HashLeaf(id.Binary()), visit); err != nil {
			return err
		}
	}
	return nil
}
