package translog

import (
	"encoding/binary"
	"errors"
	"fmt"
	"slices"

	"github.com/transparency-dev/merkle/compact"
	"github.com/transparency-dev/merkle/proof"

	"github.com/repute-net/repute/chain/event"
)

// Errors to test for with errors.Is.
var (
	ErrIncomplete = errors.New("this node joined by snapshot and is still fetching that part of the log; try again later, or ask another node")
	ErrRange      = errors.New("out of the log's range")
)

// Log reads the log at one head. It keeps the tiles that it has read, so it is
// for one request, and not safe for concurrent use.
type Log struct {
	data      Reader
	head, gap frontier
	tiles     map[tileID]*tile
}

type tileID struct {
	level uint8
	index uint64
}

// tile holds event IDs at level 0 and hashes above, and nil where there is none.
type tile [tileWidth][]byte

// Open reads the log that a state commits to, from the records beside it.
func Open(state, data Reader) (*Log, error) {
	head, err := stateFrontier(state)
	if err != nil {
		return nil, err
	}
	l := &Log{data: data, head: head, gap: head, tiles: map[tileID]*tile{}}
	gap, err := data.Get(gapKey)
	if err == nil && gap != nil {
		l.gap, err = storedFrontier(gap)
	}
	return l, err
}

// Size returns the number of leaves.
func (l *Log) Size() uint64 { return l.head.End() }

// Missing returns how many of the first leaves this node has yet to fetch.
func (l *Log) Missing() uint64 { return l.gap.End() }

// SizeAt returns the size after the block at a height. For a block before the
// node's snapshot it returns the size at the snapshot.
func (l *Log) SizeAt(height uint64) (uint64, error) {
	size := l.Size()
	err := l.data.Scan([]byte{Prefix, blockKind}, recordKey(blockKind, height), func(key, value []byte) (bool, error) {
		var read int
		if size, read = binary.Uvarint(value); read != len(value) {
			return false, fmt.Errorf("%w: record %x is not a size", errDamaged, key)
		}
		return false, nil
	})
	return size, err
}

// Root returns the root of the first leaves.
func (l *Log) Root(size uint64) (Hash, error) {
	f, err := l.frontierAt(size)
	if err != nil {
		return Hash{}, err
	}
	return f.root()
}

// Leaf returns the event at an index.
func (l *Log) Leaf(index uint64) (event.ID, error) {
	if index >= l.Size() {
		return event.ID{}, fmt.Errorf("leaf %d is %w of %d leaves", index, ErrRange, l.Size())
	}
	id, err := l.stored(0, index)
	if err != nil {
		return event.ID{}, err
	}
	return event.ID(id), nil
}

// ProveInclusion proves a leaf in the tree of a size.
func (l *Log) ProveInclusion(index, size uint64) (p Inclusion, err error) {
	p = Inclusion{LeafIndex: index, TreeSize: size}
	if p.Root, err = l.Root(size); err != nil {
		return p, err
	}
	nodes, err := proof.Inclusion(index, size)
	if err != nil {
		return p, fmt.Errorf("leaf %d is %w at size %d; ask for a larger tree", index, ErrRange, size)
	}
	p.Path, err = l.path(nodes)
	return p, err
}

// ProveConsistency proves that one tree begins a larger one.
func (l *Log) ProveConsistency(from, to uint64) (p Consistency, err error) {
	p = Consistency{From: from, To: to}
	if p.ToRoot, err = l.Root(to); err != nil {
		return p, err
	}
	nodes, err := proof.Consistency(from, to)
	if err != nil || from == 0 {
		return p, fmt.Errorf("the earlier size, %d, is %w; it must be at least 1 and at most the later, %d", from, ErrRange, to)
	}
	if p.FromRoot, err = l.Root(from); err != nil {
		return p, err
	}
	p.Path, err = l.path(nodes)
	return p, err
}

func (l *Log) path(nodes proof.Nodes) ([]Hash, error) {
	hashes, err := l.nodes(nodes.IDs)
	if err == nil {
		hashes, err = nodes.Rehash(hashes, hasher.HashChildren)
	}
	if err != nil {
		return nil, err
	}
	path := make([]Hash, len(hashes))
	for i, hash := range hashes {
		path[i] = Hash(hash)
	}
	return path, nil
}

func (l *Log) frontierAt(size uint64) (frontier, error) {
	if size > l.Size() {
		return frontier{}, fmt.Errorf("size %d is %w of %d leaves", size, ErrRange, l.Size())
	}
	hashes, err := l.nodes(compact.RangeNodes(0, size, nil))
	if err != nil {
		return frontier{}, err
	}
	r, err := ranges.NewRange(0, size, hashes)
	return frontier{r}, err
}

func (l *Log) nodes(ids []compact.NodeID) (hashes [][]byte, err error) {
	hashes = make([][]byte, len(ids))
	for i, id := range ids {
		if hashes[i], err = l.node(id); err != nil {
			return nil, err
		}
	}
	return hashes, nil
}

// node returns the root of a perfect subtree. The gap's frontier stands in for
// the missing leaves, so that the later ones can be proved without them.
func (l *Log) node(id compact.NodeID) ([]byte, error) {
	if _, end := id.Coverage(); end <= l.Missing() {
		if i := slices.Index(compact.RangeNodes(0, l.Missing(), nil), id); i >= 0 {
			return l.gap.Hashes()[i], nil
		}
		return nil, ErrIncomplete
	}
	if id.Level%tileHeight == 0 {
		value, err := l.stored(uint8(id.Level/tileHeight), id.Index)
		if err != nil || id.Level > 0 {
			return value, err
		}
		return hasher.HashLeaf(event.ID(value).Binary()), nil
	}
	left := compact.NewNodeID(id.Level-1, 2*id.Index)
	children, err := l.nodes([]compact.NodeID{left, left.Sibling()})
	if err != nil {
		return nil, err
	}
	return hasher.HashChildren(children[0], children[1]), nil
}

// stored returns an entry of a tile.
func (l *Log) stored(level uint8, index uint64) (_ []byte, err error) {
	if index < l.Missing()>>(level*tileHeight) {
		return nil, ErrIncomplete
	}
	id := tileID{level, index / tileWidth}
	t := l.tiles[id]
	if t == nil {
		if t, err = l.readTile(id); err != nil {
			return nil, err
		}
		l.tiles[id] = t
	}
	if t[index%tileWidth] == nil {
		return nil, fmt.Errorf("%w: entry %d of level %d is missing", errDamaged, index, level)
	}
	return t[index%tileWidth], nil
}

func (l *Log) readTile(id tileID) (*tile, error) {
	var t tile
	first := recordKey(id.level, id.index*tileWidth)
	return &t, l.data.Scan(first[:len(first)-1], nil, func(key, value []byte) (bool, error) {
		at := int(key[len(key)-1])
		if len(key) != len(first) || len(value)%hashSize != 0 || at+len(value)/hashSize > tileWidth {
			return false, fmt.Errorf("%w: record %x does not fit its tile", errDamaged, key)
		}
		copy(t[at:], slices.Collect(slices.Chunk(value, hashSize)))
		return true, nil
	})
}
