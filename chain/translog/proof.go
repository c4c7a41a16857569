package translog

import (
	"encoding/hex"
	"fmt"

	"github.com/transparency-dev/merkle/proof"
)

// Hash is a node of the tree. Its text is hex.
type Hash [hashSize]byte

// ParseHash reads 64 hex digits.
func ParseHash(text string) (Hash, error) {
	raw, err := hex.DecodeString(text)
	if err != nil || len(raw) != hashSize {
		return Hash{}, fmt.Errorf("%.70q is not a hash, which is 64 hex digits", text)
	}
	return Hash(raw), nil
}

func (h Hash) String() string { return hex.EncodeToString(h[:]) }

// MarshalText returns the hex.
func (h Hash) MarshalText() ([]byte, error) { return []byte(h.String()), nil }

// UnmarshalText accepts what ParseHash does.
func (h *Hash) UnmarshalText(text []byte) (err error) {
	*h, err = ParseHash(string(text))
	return err
}

// Inclusion proves that a leaf is in the tree of a size.
type Inclusion struct {
	LeafIndex uint64 `json:"leaf_index"`
	TreeSize  uint64 `json:"tree_size"`
	Root      Hash   `json:"root"`
	Path      []Hash `json:"path"`
}

// Verify checks that the path leads from a leaf to Root. Whether Root is the
// network's is for the caller to know, from a checkpoint.
func (p Inclusion) Verify(leaf Hash) error {
	if proof.VerifyInclusion(hasher, p.LeafIndex, p.TreeSize, leaf[:], asBytes(p.Path), p.Root[:]) != nil {
		return fmt.Errorf("the proof does not lead from leaf %d to the root of %d leaves", p.LeafIndex, p.TreeSize)
	}
	return nil
}

// Consistency proves that the tree of To leaves begins with that of From.
type Consistency struct {
	From     uint64 `json:"from"`
	To       uint64 `json:"to"`
	FromRoot Hash   `json:"from_root"`
	ToRoot   Hash   `json:"to_root"`
	Path     []Hash `json:"path"`
}

// Verify checks that the path joins the two roots. RFC 6962 defines no proof
// from the empty tree, which begins every log, so that is refused.
func (p Consistency) Verify() error {
	if p.From == 0 || proof.VerifyConsistency(hasher, p.From, p.To, asBytes(p.Path), p.FromRoot[:], p.ToRoot[:]) != nil {
		return fmt.Errorf("the proof does not show that the log of %d leaves begins with that of %d", p.To, p.From)
	}
	return nil
}

func asBytes(path []Hash) [][]byte {
	all := make([][]byte, len(path))
	for i := range path {
		all[i] = path[i][:]
	}
	return all
}
