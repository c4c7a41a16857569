package smt

import (
	"encoding/binary"
	"slices"
)

const (
	// groupBits splits the records by the start of their path into groups that
	// each fit the processor's cache while they are sorted and hashed.
	groupBits = 10
	// parallelBits is how many levels at the top build their halves at once.
	parallelBits = 3
)

// Builder makes a tree from many records, faster and in less memory than
// Update would. Its zero value is ready.
type Builder struct {
	groups [1 << groupBits][]byte
}

// Add adds a leaf whose key was not added before.
func (b *Builder) Add(leaf Leaf) {
	group := &b.groups[binary.BigEndian.Uint16(leaf.path[:])>>(16-groupBits)]
	*group = leaf.appendPacked(*group)
}

// Finish returns the tree, and empties the builder.
func (b *Builder) Finish() Tree { return Tree{buildGroups(b.groups[:], 0)} }

func buildGroups(groups [][]byte, depth int) *node {
	if len(groups) == 1 {
		group := packed(groups[0])
		leaves := group.unpack(make([]Leaf, 0, group.count()))
		groups[0] = nil
		slices.SortFunc(leaves, comparePaths)
		return build(slices.DeleteFunc(leaves, Leaf.isRemoval), depth)
	}
	left := func() *node { return buildGroups(groups[:len(groups)/2], depth+1) }
	right := func() *node { return buildGroups(groups[len(groups)/2:], depth+1) }
	if depth < parallelBits {
		return joinConcurrently(left, right, depth)
	}
	return join(left(), right(), depth)
}
