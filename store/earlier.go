package store

import (
	"bytes"

	ics23 "github.com/cosmos/ics23/go"
	"github.com/google/btree"

	"github.com/repute-net/repute/store/smt"
)

// Earlier is a past state: its tree, and the records that have changed since.
// It pins nothing on disk. It is not safe for concurrent use, but its Provers are.
type Earlier struct {
	tree   smt.Tree
	former *btree.BTreeG[Change]
}

// Earlier returns the state before the last count transactions. undo is called
// with 0 to count-1, and returns the Undo of each, the oldest first.
func (s *Snapshot) Earlier(count uint64, undo func(i uint64) ([]byte, error)) (*Earlier, error) {
	e := &Earlier{former: btree.NewG(btreeDegree, keyLess)}
	if err := e.Follow(count, undo); err != nil {
		return nil, err
	}
	leaves := make([]smt.Leaf, 0, e.former.Len())
	e.former.Ascend(func(record Change) bool {
		leaves = append(leaves, smt.NewLeaf(record.Key, record.Value))
		return true
	})
	e.tree = s.version.tree.Update(leaves)
	return e, nil
}

// Follow takes note of further transactions, the oldest first.
func (e *Earlier) Follow(count uint64, undo func(i uint64) ([]byte, error)) error {
	for i := range count {
		raw, err := undo(i)
		if err != nil {
			return err
		}
		changes, err := decodeUndo(raw)
		if err != nil {
			return err
		}
		for _, change := range changes {
			if !e.former.Has(change) {
				// The copies keep one record from holding a whole block's undo data.
				e.former.ReplaceOrInsert(Change{bytes.Clone(change.Key), bytes.Clone(change.Value)})
			}
		}
	}
	return nil
}

// Root returns the hash that commits to the past state.
func (e *Earlier) Root() [32]byte { return e.tree.Root() }

// Through reads the past state through a snapshot, all of whose later
// transactions it has followed. The Prover is good until that is closed.
func (e *Earlier) Through(s *Snapshot) *Prover {
	records := &Overlay{base: s.space(s.version.space), changes: e.former.Clone()}
	return &Prover{Reader: stateReader{Reader: records, tree: e.tree}, tree: e.tree}
}

// Prover reads one state, and proves what it holds.
type Prover struct {
	Reader
	tree smt.Tree
}

// Prove returns a proof of key's value, or of its absence, which verifies
// against Root under ics23.SmtSpec.
func (p *Prover) Prove(key []byte) (*ics23.CommitmentProof, error) {
	if err := checkKey(key); err != nil {
		return nil, err
	}
	return p.tree.Prove(key, p.Get)
}

// Tree returns the state's tree.
func (p *Prover) Tree() smt.Tree { return p.tree }
