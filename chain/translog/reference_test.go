package translog_test

import (
	"crypto/sha256"
	"math/bits"
	"slices"

	"github.com/repute-net/repute/chain/translog"
)

// reference is a list of leaf hashes with RFC 6962's recursive definitions. It
// shares no code with the log.
type reference []translog.Hash

func (r reference) with(leaf []byte) reference {
	return append(r, sha256.Sum256(append([]byte{0}, leaf...)))
}

func (r reference) split() int { return 1 << (bits.Len(uint(len(r)-1)) - 1) }

func (r reference) root() translog.Hash {
	switch len(r) {
	case 0:
		return sha256.Sum256(nil)
	case 1:
		return r[0]
	}
	left, right := r[:r.split()].root(), r[r.split():].root()
	return sha256.Sum256(slices.Concat([]byte{1}, left[:], right[:]))
}

func (r reference) inclusion(index int) []translog.Hash {
	if len(r) == 1 {
		return nil
	}
	k := r.split()
	if index < k {
		return append(r[:k].inclusion(index), r[k:].root())
	}
	return append(r[k:].inclusion(index-k), r[:k].root())
}

func (r reference) consistency(from int, whole bool) []translog.Hash {
	if from == len(r) {
		if whole {
			return nil
		}
		return []translog.Hash{r.root()}
	}
	k := r.split()
	if from <= k {
		return append(r[:k].consistency(from, whole), r[k:].root())
	}
	return append(r[k:].consistency(from-k, false), r[:k].root())
}
