package smt

import (
	"encoding/binary"
	"slices"
)

// MaxPlaceDepth is the depth of the deepest Place.
const MaxPlaceDepth = 64

// Place names the subtree of the paths that start with the top Depth bits of
// Bits. Its zero value is the whole tree.
type Place struct {
	Bits  uint64
	Depth uint8
}

func (p Place) child(side uint64) Place { return Place{p.Bits | side<<(63-p.Depth), p.Depth + 1} }

func (p Place) covers(leaf Leaf) bool {
	return (binary.BigEndian.Uint64(leaf.path[:])^p.Bits)>>(64-p.Depth) == 0
}

// Piece is a subtree with its hash.
type Piece struct {
	Place
	Hash Hash
}

// Holds reports whether leaves, in any order, are exactly the piece's. It sorts them.
func (p Piece) Holds(leaves []Leaf) bool {
	slices.SortFunc(leaves, comparePaths)
	for i, leaf := range leaves {
		if leaf.isRemoval() || !p.covers(leaf) || i > 0 && leaf.path == leaves[i-1].path {
			return false
		}
	}
	return hashLeaves(leaves, int(p.Depth)) == p.Hash
}

// Pieces cuts the tree, from left to right, into subtrees of at most size leaves.
func (t Tree) Pieces(size int) []Piece {
	pieces, _ := t.top.cut(nil, Place{}, size)
	return pieces
}

// cut appends the subtree's pieces, and counts its leaves.
func (n *node) cut(pieces []Piece, at Place, size int) (_ []Piece, leaves int) {
	if n.isFork() && at.Depth < MaxPlaceDepth {
		before := len(pieces)
		for side, child := range n.children {
			var below int
			pieces, below = child.cut(pieces, at.child(uint64(side)), size)
			leaves += below
		}
		if leaves > size {
			return pieces, leaves
		}
		pieces = pieces[:before]
	} else {
		n.eachKey(func(string) bool { leaves++; return true })
	}
	return append(pieces, Piece{at, n.sum()}), leaves
}

func (n *node) eachKey(visit func(key string) bool) bool {
	switch {
	case n == nil:
		return true
	case n.isFork():
		return n.children[0].eachKey(visit) && n.children[1].eachKey(visit)
	}
	for rest := n.bucket; rest != ""; {
		var leaf Leaf
		if leaf, rest = rest.next(); !visit(leaf.key) {
			return false
		}
	}
	return true
}

// Assemble gives pieces their Bits, which follow from their order and depths,
// and returns the root of their tree. It fails unless they cover it exactly.
func Assemble(pieces []Piece) (root Hash, ok bool) {
	root, rest, ok := assemble(pieces, Place{})
	return root, ok && len(rest) == 0
}

func assemble(pieces []Piece, at Place) (sum Hash, rest []Piece, ok bool) {
	if len(pieces) == 0 || pieces[0].Depth < at.Depth || pieces[0].Depth > MaxPlaceDepth {
		return Hash{}, nil, false
	}
	if pieces[0].Depth == at.Depth {
		pieces[0].Place = at
		return pieces[0].Hash, pieces[1:], true
	}
	left, rest, ok := assemble(pieces, at.child(0))
	if !ok {
		return Hash{}, nil, false
	}
	right, rest, ok := assemble(rest, at.child(1))
	return hashFork(left, right), rest, ok
}

// at returns the subtree at a place whose depth is at most MaxPlaceDepth.
func (t Tree) at(p Place) *node {
	n := t.top
	for depth := range p.Depth {
		if !n.isFork() {
			return build(slices.DeleteFunc(n.appendLeaves(nil), func(l Leaf) bool { return !p.covers(l) }), int(p.Depth))
		}
		n = n.children[p.Bits>>(63-depth)&1]
	}
	return n
}

// Has reports whether the tree holds exactly a piece's records at its place.
func (t Tree) Has(p Piece) bool { return t.at(p.Place).sum() == p.Hash }

// KeysAfter returns up to limit keys in the order of their paths, starting behind
// a key's, or from the first if that is empty.
func (t Tree) KeysAfter(key string, limit int) []string {
	var keys []string
	visit := func(key string) bool {
		keys = append(keys, key)
		return len(keys) < limit
	}
	if key == "" {
		t.top.eachKey(visit)
	} else {
		t.top.eachKeyAfter(NewLeaf([]byte(key), nil), 0, visit)
	}
	return keys
}

func (n *node) eachKeyAfter(last Leaf, depth int, visit func(key string) bool) bool {
	if n.isFork() {
		side := bit(&last.path, depth)
		return n.children[side].eachKeyAfter(last, depth+1, visit) && (side == 1 || n.children[1].eachKey(visit))
	}
	for _, leaf := range n.appendLeaves(nil) {
		if comparePaths(leaf, last) > 0 && !visit(leaf.key) {
			return false
		}
	}
	return true
}

// Keys returns up to limit of the keys at a place, in the order of their paths.
func (t Tree) Keys(p Place, limit int) []string {
	var keys []string
	t.at(p).eachKey(func(key string) bool {
		keys = append(keys, key)
		return len(keys) < limit
	})
	return keys
}
