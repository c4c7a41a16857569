// Package smt is a compact sparse Merkle tree, held in memory, whose proofs
// verify under ics23.SmtSpec.
//
// A record's path is the SHA-256 of its key. A subtree with no record hashes to
// 32 zero bytes, one with a single record to that record's leaf hash, and any
// other to SHA-256(1 ‖ left ‖ right). So the root depends on the contents only.
//
// The tree holds keys, short values, and the hashes of long ones. It packs each
// small subtree into one string, which the garbage collector need not look inside.
package smt

import (
	"crypto/sha256"
	"slices"
	"sort"
	"sync"
)

// bucketSize is the most leaves that a node holds before it splits. It trades
// memory for the hashes that one change costs, and has no effect on the root.
const bucketSize = 8

// parallelChanges is the fewest changes that are worth a goroutine.
const parallelChanges = 128

// Hash is a SHA-256 digest.
type Hash = [sha256.Size]byte

// Tree is an immutable set of records, safe for concurrent use. Its zero value
// is the empty tree.
type Tree struct {
	top *node
}

// node is a bucket of leaves, or else a fork with two leaves or more below it.
// A nil node is an empty subtree.
type node struct {
	hash     Hash
	children [2]*node
	bucket   packed
}

// Root returns the hash that commits to every record.
func (t Tree) Root() Hash { return t.top.sum() }

// Update returns the tree with the leaves applied, sharing all that did not
// change. Their keys must differ. It reorders the slice.
func (t Tree) Update(leaves []Leaf) Tree {
	slices.SortFunc(leaves, comparePaths)
	return Tree{t.top.update(leaves, 0)}
}

// Lookup returns the leaf of key, if the tree holds one.
func (t Tree) Lookup(key []byte) (Leaf, bool) {
	path := sha256.Sum256(key)
	n := t.top
	for depth := 0; n.isFork(); depth++ {
		n = n.children[bit(&path, depth)]
	}
	if n == nil {
		return Leaf{}, false
	}
	leaf, ok := n.bucket.find(key)
	if ok {
		leaf.path = path
	}
	return leaf, ok
}

func (n *node) isFork() bool { return n != nil && n.bucket == "" }

func (n *node) sum() Hash {
	if n == nil {
		return Hash{}
	}
	return n.hash
}

// appendLeaves appends the leaves of a bucket or an empty subtree.
func (n *node) appendLeaves(leaves []Leaf) []Leaf {
	if n == nil {
		return leaves
	}
	return n.bucket.unpack(leaves)
}

// update applies changes, sorted by path, to the subtree at depth.
func (n *node) update(changes []Leaf, depth int) *node {
	switch {
	case len(changes) == 0:
		return n
	case n.isFork():
		left, right := split(changes, depth)
		if min(len(left), len(right)) >= parallelChanges {
			return joinConcurrently(
				func() *node { return n.children[0].update(left, depth+1) },
				func() *node { return n.children[1].update(right, depth+1) }, depth)
		}
		return join(n.children[0].update(left, depth+1), n.children[1].update(right, depth+1), depth)
	default:
		return n.rebuild(changes, depth)
	}
}

// rebuild merges changes into a bucket or an empty subtree.
func (n *node) rebuild(changes []Leaf, depth int) *node {
	var oldSpace, mergedSpace [bucketSize + 1]Leaf
	old, merged := n.appendLeaves(oldSpace[:0]), mergedSpace[:0]
	merged = slices.Grow(merged, len(old)+len(changes))
	for _, change := range changes {
		for len(old) > 0 && comparePaths(old[0], change) <= 0 {
			if old[0].path != change.path {
				merged = append(merged, old[0])
			}
			old = old[1:]
		}
		if !change.isRemoval() {
			merged = append(merged, change)
		}
	}
	return build(append(merged, old...), depth)
}

// build makes the subtree at depth that holds leaves, which are sorted by path.
func build(leaves []Leaf, depth int) *node {
	switch {
	case len(leaves) == 0:
		return nil
	case len(leaves) <= bucketSize:
		return &node{hash: hashLeaves(leaves, depth), bucket: pack(leaves)}
	default:
		left, right := split(leaves, depth)
		return join(build(left, depth+1), build(right, depth+1), depth)
	}
}

// join makes the parent of two subtrees. A bucket with no sibling moves up,
// because it may hold a single leaf, which no fork may stand above.
func join(left, right *node, depth int) *node {
	if (left == nil && !right.isFork()) || (right == nil && !left.isFork()) {
		return build(right.appendLeaves(left.appendLeaves(nil)), depth)
	}
	return &node{hash: hashFork(left.sum(), right.sum()), children: [2]*node{left, right}}
}

// joinConcurrently is join, with the two subtrees made at the same time.
func joinConcurrently(makeLeft, makeRight func() *node, depth int) *node {
	var left *node
	var leftDone sync.WaitGroup
	leftDone.Go(func() { left = makeLeft() })
	right := makeRight()
	leftDone.Wait()
	return join(left, right, depth)
}

// split divides sorted leaves that share depth bits of path by their next bit.
func split(leaves []Leaf, depth int) (left, right []Leaf) {
	i := sort.Search(len(leaves), func(i int) bool { return bit(&leaves[i].path, depth) == 1 })
	return leaves[:i], leaves[i:]
}

func bit(path *Hash, depth int) byte { return path[depth/8] >> (7 - depth%8) & 1 }

// hashLeaves returns the hash of the subtree at depth that holds leaves.
func hashLeaves(leaves []Leaf, depth int) Hash {
	switch len(leaves) {
	case 0:
		return Hash{}
	case 1:
		return leaves[0].sum()
	default:
		left, right := split(leaves, depth)
		return hashFork(hashLeaves(left, depth+1), hashLeaves(right, depth+1))
	}
}
