// Package store keeps a node's data on disk: the authenticated state with its
// Merkle root and proofs, the blocks and indexes beside it, and the node's own
// records. It knows nothing of what the keys and values mean.
package store

import (
	"bytes"
	"encoding/binary"
)

// Reader reads an ordered set of records. Callers may keep the keys and values
// that they are given, but must not modify them.
type Reader interface {
	// Get returns the value of key, or nil and no error if there is none.
	Get(key []byte) ([]byte, error)
	// Scan visits, in ascending order, the records whose keys start with prefix
	// and are greater than after, which is a whole key or nil. It stops when
	// visit returns false or an error, and returns that error.
	Scan(prefix, after []byte, visit func(key, value []byte) (more bool, err error)) error
}

// Change sets one record, or deletes it if Value is nil.
type Change struct {
	Key, Value []byte
}

// keyLess is most of an overlay's cost, and most keys differ in their first 8 bytes.
func keyLess(a, b Change) bool {
	if len(a.Key) >= 8 && len(b.Key) >= 8 {
		if x, y := binary.BigEndian.Uint64(a.Key), binary.BigEndian.Uint64(b.Key); x != y {
			return x < y
		}
	}
	return bytes.Compare(a.Key, b.Key) < 0
}

// scanStart returns the least key that a Scan may visit.
func scanStart(prefix, after []byte) []byte {
	if after == nil || bytes.Compare(after, prefix) < 0 {
		return prefix
	}
	return successor(after)
}

// successor returns the least key greater than key.
func successor(key []byte) []byte {
	return append(key[:len(key):len(key)], 0)
}
