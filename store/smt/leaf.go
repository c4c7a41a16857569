package smt

import (
	"bytes"
	"crypto/sha256"
	"encoding/binary"
)

// MaxKeyBytes is the length of the longest key. The shortest has one byte.
const MaxKeyBytes = 255

// MaxKeptBytes is the length of the longest value that the tree keeps. Of a
// longer one it has only the hash.
const MaxKeptBytes = 255

// The first byte hashed keeps a leaf from passing for a fork.
const (
	leafTag = 0
	forkTag = 1
)

// Leaf stands for one record in the tree, or for its removal.
type Leaf struct {
	path Hash
	key  string
	// A leaf has its value or else its hash, and a removal has neither.
	value string
	hash  Hash
}

// NewLeaf returns the leaf that sets key to value, or removes key if value is
// empty. The key must have 1 to MaxKeyBytes bytes.
func NewLeaf(key, value []byte) Leaf {
	leaf := Leaf{path: sha256.Sum256(key), key: string(key)}
	if len(value) <= MaxKeptBytes {
		leaf.value = string(value)
	} else {
		leaf.hash = hashLeaf(leaf.path, value)
	}
	return leaf
}

// Value returns a copy of the value, or nil if it is too long to be kept.
func (l Leaf) Value() []byte {
	if l.value == "" {
		return nil
	}
	return []byte(l.value)
}

// Holds reports whether value is the one that the leaf commits to.
func (l Leaf) Holds(value []byte) bool { return l.sum() == hashLeaf(l.path, value) }

func (l *Leaf) sum() Hash {
	if l.value == "" {
		return l.hash
	}
	var space [MaxKeptBytes]byte
	return hashLeaf(l.path, space[:copy(space[:], l.value)])
}

func (l Leaf) isRemoval() bool { return l.value == "" && l.hash == Hash{} }

func comparePaths(a, b Leaf) int {
	x, y := binary.BigEndian.Uint64(a.path[:]), binary.BigEndian.Uint64(b.path[:])
	switch {
	case x < y:
		return -1
	case x > y:
		return 1
	default:
		return bytes.Compare(a.path[:], b.path[:])
	}
}

func hashLeaf(path Hash, value []byte) Hash { return hashPair(leafTag, path, sha256.Sum256(value)) }

func hashFork(left, right Hash) Hash { return hashPair(forkTag, left, right) }

func hashPair(tag byte, first, second Hash) Hash {
	input := [1 + 2*sha256.Size]byte{tag}
	copy(input[1:], first[:])
	copy(input[1+sha256.Size:], second[:])
	return sha256.Sum256(input[:])
}
