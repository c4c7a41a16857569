package store

import (
	"fmt"
	"sync/atomic"

	ics23 "github.com/cosmos/ics23/go"

	"github.com/repute-net/repute/store/smt"
)

// version is the database after one commit, shared by all who read it.
type version struct {
	view  View
	tree  smt.Tree
	space space // of the state
	users atomic.Int64
}

// newVersion counts the DB as the first user.
func newVersion(view View, tree smt.Tree, state space) *version {
	v := &version{view: view, tree: tree, space: state}
	v.users.Store(1)
	return v
}

func (v *version) release() {
	if v.users.Add(-1) == 0 {
		v.view.Close()
	}
}

// Snapshot is the state and data as of one commit, whatever is committed later.
// It is safe for concurrent use. Close it soon: it pins old records.
type Snapshot struct {
	version *version
	gate    gate
}

// Snapshot returns the database as of the last commit. It never waits for one.
func (db *DB) Snapshot() *Snapshot { return &Snapshot{version: db.acquire()} }

// State returns the authenticated records.
func (s *Snapshot) State() Reader { return stateReader{s.space(s.version.space), s.version.tree} }

// Data returns the records that the root does not cover.
func (s *Snapshot) Data() Reader { return s.space(dataSpace) }

// Root returns the hash that commits to the state; all zeros if that is empty.
func (s *Snapshot) Root() ([32]byte, error) { return s.version.tree.Root(), nil }

// Prove returns a proof of key's value in the state, or of its absence, which
// verifies against Root under ics23.SmtSpec.
func (s *Snapshot) Prove(key []byte) (*ics23.CommitmentProof, error) {
	if err := checkKey(key); err != nil {
		return nil, err
	}
	return s.version.tree.Prove(key, s.State().Get)
}

// FindLost looks on the disk for up to limit of the state's keys, as a Get seldom
// does. It starts behind after, and returns where to go on: "" at the end, and
// after again if one is lost.
func (s *Snapshot) FindLost(after string, limit int) (next string, err error) {
	keys, disk := s.version.tree.KeysAfter(after, limit), s.space(s.version.space)
	for _, key := range keys {
		value, err := disk.Get([]byte(key))
		if err == nil && value == nil {
			err = fmt.Errorf("state record %x is missing from the disk: %w", key, ErrDamaged)
		}
		if err != nil {
			return after, err
		}
	}
	if len(keys) < limit {
		return "", nil
	}
	return keys[limit-1], nil
}

// Close releases the snapshot once the reads under way have ended, so a Scan's
// visit must not call it. It may be called again.
func (s *Snapshot) Close() {
	if s.gate.shut() {
		s.version.release()
	}
}

func (s *Snapshot) space(space space) Reader {
	return spaceReader{gatedView{inner: s.version.view, gate: &s.gate}, space}
}

// stateReader asks the tree first, so that only a long value costs a read of the
// disk. One that the disk lost or altered is an error instead of a wrong answer,
// which would make the rules refuse a good block.
type stateReader struct {
	Reader
	tree smt.Tree
}

func (r stateReader) Get(key []byte) ([]byte, error) {
	leaf, ok := r.tree.Lookup(key)
	if !ok {
		return nil, nil
	}
	if value := leaf.Value(); value != nil {
		return value, nil
	}
	value, err := r.Reader.Get(key)
	if err != nil {
		return nil, err
	}
	if !leaf.Holds(value) {
		return nil, fmt.Errorf("state record %x does not match its hash: %w", key, ErrDamaged)
	}
	return value, nil
}
