package anon

import (
	"context"
	"fmt"
	"iter"
	"sync"

	"github.com/consensys/gnark-crypto/ecc/bn254/fr"
)

const (
	// Depth is the length of every path.
	Depth = 24
	// MaxLeaves is the room in a tree.
	MaxLeaves = 1 << Depth

	// An update looks for cancellation once in each subtree of this height.
	cancelHeight = 10
)

// Leaf joins an identity's commitment to its facts. The zero value is an empty
// place, whose hash is 0 and so has no known secret.
type Leaf struct {
	Commitment Element
	Facts      Facts
}

// IsEmpty reports whether the place holds no identity.
func (l Leaf) IsEmpty() bool { return l.Commitment.IsZero() }

// node never changes once it is made, so trees share what they have in common.
// A nil node is a subtree of empty places.
type node struct {
	hash        fr.Element
	left, right *node
	leaf        *Leaf
}

var emptyHashes = sync.OnceValue(func() (hashes [Depth + 1]fr.Element) {
	for height := range Depth {
		hashes[height+1] = compress(hashes[height], hashes[height])
	}
	return hashes
})

func (n *node) hashAt(height int) fr.Element {
	if n == nil {
		return emptyHashes()[height]
	}
	return n.hash
}

func (n *node) children() (left, right *node) {
	if n == nil {
		return nil, nil
	}
	return n.left, n.right
}

// Tree is a Merkle tree of leaves by index. It never changes, and is safe for
// concurrent use. The zero value is empty.
type Tree struct {
	root *node
	size int
}

// Work counts the hashes that an update took.
type Work struct{ Leaves, Nodes int }

// Update returns the tree of these leaves. It hashes only those that differ
// from t's, and the nodes above them.
func (t Tree) Update(ctx context.Context, leaves []Leaf) (Tree, Work, error) {
	if len(leaves) > MaxLeaves {
		return Tree{}, Work{}, fmt.Errorf("%d leaves are more than the %d that a tree holds", len(leaves), MaxLeaves)
	}
	var work Work
	root := work.update(ctx, t.root, Depth, leaves)
	if err := ctx.Err(); err != nil {
		return Tree{}, Work{}, err
	}
	return Tree{root, len(leaves)}, work, nil
}

func (w *Work) update(ctx context.Context, old *node, height int, leaves []Leaf) *node {
	switch {
	case len(leaves) == 0, height == cancelHeight && ctx.Err() != nil:
		return nil
	case height == 0:
		return w.updateLeaf(old, leaves[0])
	}
	half := min(1<<(height-1), len(leaves))
	oldLeft, oldRight := old.children()
	left, right := w.update(ctx, oldLeft, height-1, leaves[:half]), w.update(ctx, oldRight, height-1, leaves[half:])
	switch {
	case left == nil && right == nil:
		return nil
	case left == oldLeft && right == oldRight:
		return old
	}
	w.Nodes++
	return &node{hash: compress(left.hashAt(height-1), right.hashAt(height-1)), left: left, right: right}
}

func (w *Work) updateLeaf(old *node, leaf Leaf) *node {
	switch {
	case leaf.IsEmpty():
		return nil
	case old != nil && *old.leaf == leaf:
		return old
	}
	w.Leaves++
	return &node{hash: compress(leaf.Commitment.n, leaf.Facts.Packed().n), leaf: new(leaf)}
}

// Root is what a checkpoint holds of the tree.
func (t Tree) Root() Element { return Element{t.root.hashAt(Depth)} }

// all yields the leaves that are not empty, in order of index.
func (t Tree) all() iter.Seq2[int, Leaf] {
	return func(yield func(int, Leaf) bool) { t.root.walk(0, yield) }
}

func (n *node) walk(index int, yield func(int, Leaf) bool) bool {
	switch {
	case n == nil:
		return true
	case n.leaf != nil:
		return yield(index, *n.leaf)
	}
	return n.left.walk(2*index, yield) && n.right.walk(2*index+1, yield)
}

// Crowd returns how many leaves meet a bar at the root's time, which is the
// crowd in which a proof of it hides, and the index of a commitment, or -1.
func (t Tree) Crowd(b Bar, at int64, commitment Element) (size, index int) {
	least, err := b.numbers(at)
	index = -1
	for i, leaf := range t.all() {
		meets := err == nil && leaf.Facts.numbers().atLeast(least)
		if meets {
			size++
		}
		// Anyone can publish a copy of a commitment, which must not hide the original.
		if leaf.Commitment == commitment && (index < 0 || meets) {
			index = i
		}
	}
	return size, index
}

// Path shows that a leaf is under a root. It names the leaf, so it never
// leaves the wallet.
type Path struct {
	Index int
	Leaf  Leaf
	// Siblings go from the leaf up.
	Siblings [Depth]Element
}

// Path returns the path to a place below MaxLeaves.
func (t Tree) Path(index int) Path {
	path, at := Path{Index: index}, t.root
	for height := Depth - 1; height >= 0; height-- {
		next, sibling := at.children()
		if index>>height&1 == 1 {
			next, sibling = sibling, next
		}
		path.Siblings[height], at = Element{sibling.hashAt(height)}, next
	}
	if at != nil {
		path.Leaf = *at.leaf
	}
	return path
}
