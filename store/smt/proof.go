package smt

import (
	"crypto/sha256"
	"errors"
	"slices"

	ics23 "github.com/cosmos/ics23/go"
)

// errEmpty is returned for a proof from a tree without records, because ics23
// shows absence by a neighbour.
var errEmpty = errors.New("the state is empty, so there is nothing to prove: its root is all zeros")

// Prove returns a proof of key's value, or of its absence. It calls get for the
// values of the one or two records that the proof contains.
func (t Tree) Prove(key []byte, get func(key []byte) ([]byte, error)) (*ics23.CommitmentProof, error) {
	if t.top == nil {
		return nil, errEmpty
	}
	if leaf, ok := t.Lookup(key); ok {
		exist, err := t.proveLeaf(&leaf, get)
		if err != nil {
			return nil, err
		}
		return &ics23.CommitmentProof{Proof: &ics23.CommitmentProof_Exist{Exist: exist}}, nil
	}
	absent := Leaf{path: sha256.Sum256(key)}
	left, err := t.proveLeaf(t.top.neighbour(absent, 0, 0), get)
	if err != nil {
		return nil, err
	}
	right, err := t.proveLeaf(t.top.neighbour(absent, 0, 1), get)
	if err != nil {
		return nil, err
	}
	nonexist := &ics23.NonExistenceProof{Key: slices.Clone(key), Left: left, Right: right}
	return &ics23.CommitmentProof{Proof: &ics23.CommitmentProof_Nonexist{Nonexist: nonexist}}, nil
}

// neighbour returns the leaf nearest to an absent one on its left (side 0) or
// right (side 1), or nil.
func (n *node) neighbour(absent Leaf, depth int, side byte) *Leaf {
	if !n.isFork() {
		leaves := n.appendLeaves(nil)
		i, _ := slices.BinarySearchFunc(leaves, absent, comparePaths)
		if i += int(side) - 1; i < 0 || i >= len(leaves) {
			return nil
		}
		return &leaves[i]
	}
	toward := bit(&absent.path, depth)
	if found := n.children[toward].neighbour(absent, depth+1, side); found != nil || toward == side {
		return found
	}
	return n.children[side].outermost(1 - side)
}

// outermost returns the subtree's first (side 0) or last (side 1) leaf, or nil.
func (n *node) outermost(side byte) *Leaf {
	switch {
	case n == nil:
		return nil
	case !n.isFork():
		leaves := n.appendLeaves(nil)
		return &leaves[int(side)*(len(leaves)-1)]
	case n.children[side] == nil:
		return n.children[1-side].outermost(side)
	default:
		return n.children[side].outermost(side)
	}
}

// proveLeaf returns the way from a leaf of the tree to its root, or nil for nil.
func (t Tree) proveLeaf(leaf *Leaf, get func(key []byte) ([]byte, error)) (*ics23.ExistenceProof, error) {
	if leaf == nil {
		return nil, nil
	}
	key := []byte(leaf.key)
	value, err := get(key)
	if err != nil {
		return nil, err
	}
	var steps []*ics23.InnerOp
	n, depth := t.top, 0
	for ; n.isFork(); depth++ {
		side := bit(&leaf.path, depth)
		steps = append(steps, proofStep(side, n.children[1-side].sum()))
		n = n.children[side]
	}
	for leaves := n.appendLeaves(nil); len(leaves) > 1; depth++ {
		var halves [2][]Leaf
		halves[0], halves[1] = split(leaves, depth)
		side := bit(&leaf.path, depth)
		steps = append(steps, proofStep(side, hashLeaves(halves[1-side], depth+1)))
		leaves = halves[side]
	}
	slices.Reverse(steps)
	leafOp := *ics23.SmtSpec.LeafSpec
	leafOp.Prefix = []byte{leafTag}
	return &ics23.ExistenceProof{Key: key, Value: slices.Clone(value), Leaf: &leafOp, Path: steps}, nil
}

// proofStep hashes the child on the given side together with its sibling.
func proofStep(side byte, sibling Hash) *ics23.InnerOp {
	step := &ics23.InnerOp{Hash: ics23.HashOp_SHA256, Prefix: []byte{forkTag}}
	if side == 0 {
		step.Suffix = sibling[:]
	} else {
		step.Prefix = append(step.Prefix, sibling[:]...)
	}
	return step
}
