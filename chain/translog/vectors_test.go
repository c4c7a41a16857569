package translog_test

import (
	"encoding/hex"
	"encoding/json"
	"os"
	"slices"
	"testing"

	"github.com/repute-net/repute/chain/outside"
	"github.com/repute-net/repute/chain/translog"
)

// vector is a case of either file.
type vector struct {
	File                            string
	LeafIdx, TreeSize, Size1, Size2 uint64
	Root, LeafHash, Root1, Root2    []byte
	Proof                           [][]byte
	WantErr                         bool
}

func vectors(t *testing.T, name string) (all []vector) {
	raw, err := os.ReadFile(outside.Path(t, "rfc6962/"+name))
	must(t, err)
	must(t, json.Unmarshal(raw, &all))
	if len(all) == 0 {
		t.Fatalf("%s holds no case", name)
	}
	return all
}

// received is a proof's hashes as a client would read them from an answer.
func received(raw ...[]byte) (hashes []translog.Hash, err error) {
	hashes = make([]translog.Hash, len(raw))
	for i := range raw {
		if err := hashes[i].UnmarshalText(hex.AppendEncode(nil, raw[i])); err != nil {
			return nil, err
		}
	}
	return hashes, nil
}

func TestTheInclusionVectors(t *testing.T) {
	for _, v := range vectors(t, "inclusion.json") {
		h, err := received(slices.Concat([][]byte{v.Root, v.LeafHash}, v.Proof)...)
		if err == nil {
			err = translog.Inclusion{LeafIndex: v.LeafIdx, TreeSize: v.TreeSize, Root: h[0], Path: h[2:]}.Verify(h[1])
		}
		if (err != nil) != v.WantErr {
			t.Errorf("%s: got %v", v.File, err)
		}
	}
}

func TestTheConsistencyVectors(t *testing.T) {
	for _, v := range vectors(t, "consistency.json") {
		h, err := received(slices.Concat([][]byte{widened(v.Root1), widened(v.Root2)}, v.Proof)...)
		if err == nil {
			err = translog.Consistency{From: v.Size1, To: v.Size2, FromRoot: h[0], ToRoot: h[1], Path: h[2:]}.Verify()
		}
		if (err != nil) != v.WantErr {
			t.Errorf("%s: got %v", v.File, err)
		}
	}
}

// widened pads the short words that some cases use in place of a root.
func widened(root []byte) []byte {
	return append(root, make([]byte, max(0, len(translog.Hash{})-len(root)))...)
}

func TestTheReferenceTreeGivesTheVectorsRoots(t *testing.T) {
	raw, err := os.ReadFile(outside.Path(t, "rfc6962/tree.json"))
	must(t, err)
	var tree struct {
		Leaves []string        `json:"leaf_inputs_hex"`
		Roots  []translog.Hash `json:"roots_by_size_hex"`
	}
	must(t, json.Unmarshal(raw, &tree))
	var leaves reference
	for size, want := range tree.Roots {
		if size > 0 {
			leaf, err := hex.DecodeString(tree.Leaves[size-1])
			must(t, err)
			leaves = leaves.with(leaf)
		}
		if got := leaves.root(); got != want {
			t.Errorf("size %d has root %s, want %s", size, got, want)
		}
	}
}
