package store

import (
	"bytes"
	"context"
	"errors"
	"math"
	"slices"
	"sync"

	"github.com/repute-net/repute/store/smt"
)

// A staged write stays well inside what one transaction takes.
const (
	stagedChanges = 8192
	stagedBytes   = 1 << 20
)

// ErrWrongPiece means that records are not the ones that a piece commits to.
var ErrWrongPiece = errors.New("the records do not hash to their part of the state root")

// swappedKey is present while the state is in otherStateSpace.
var swappedKey = metaSpace.key([]byte("swapped"))

func (s space) spare() space { return stateSpace + otherStateSpace - s }

func activeSpace(all Reader) (space, error) {
	swapped, err := all.Get(swappedKey)
	if swapped != nil {
		return otherStateSpace, err
	}
	return stateSpace, err
}

// Staging gathers a second state beside the one in use, which one small commit
// can then replace, however large both are. It is safe for concurrent use, but
// a DB may have only one at a time, and none after its Tx.Replace is committed.
type Staging struct {
	db    *DB
	space space

	mu   sync.Mutex
	tree smt.Tree
}

// Staging returns what has been staged so far. It hashes the records anew, so
// nothing is taken on trust after a crash.
func (db *DB) Staging() (*Staging, error) {
	current := db.acquire()
	defer current.release()
	view := db.backend.View()
	defer view.Close()
	s := &Staging{db: db, space: current.space.spare()}
	var err error
	s.tree, err = buildTree(spaceReader{view, s.space})
	return s, err
}

func (s *Staging) staged() smt.Tree {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.tree
}

// Root returns the hash that commits to what is staged.
func (s *Staging) Root() [32]byte { return s.staged().Root() }

// Has reports whether a piece is staged.
func (s *Staging) Has(piece smt.Piece) bool { return s.staged().Has(piece) }

// Put stages a piece in place of whatever was there, or returns ErrWrongPiece.
// Pieces that are put at the same time must not overlap.
func (s *Staging) Put(piece smt.Piece, records []Change) error {
	if checkChanges(records) != nil {
		return ErrWrongPiece
	}
	leaves := make([]smt.Leaf, len(records))
	for i, record := range records {
		leaves[i] = smt.NewLeaf(record.Key, record.Value)
	}
	if !piece.Holds(leaves) {
		return ErrWrongPiece
	}
	changes := slices.SortedFunc(slices.Values(records), func(a, b Change) int { return bytes.Compare(a.Key, b.Key) })
	for _, old := range s.staged().Keys(piece.Place, math.MaxInt) {
		if _, stays := slices.BinarySearchFunc(changes[:len(records)], []byte(old), compareKey); !stays {
			changes, leaves = append(changes, Change{Key: []byte(old)}), append(leaves, smt.NewLeaf([]byte(old), nil))
		}
	}
	if err := s.db.writeInParts(s.space.appendChanges(nil, changes)); err != nil {
		return err
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	s.tree = s.tree.Update(leaves)
	return nil
}

// State returns the staged records as they are now, and a function to call after use.
func (s *Staging) State() (Reader, func()) {
	tree, view := s.staged(), s.db.backend.View()
	return stateReader{Reader: spaceReader{view, s.space}, tree: tree}, view.Close
}

// Replace makes the staged state the one in use when the transaction commits,
// in place of all its other changes to the state. The old state is left staged.
func (tx *Tx) Replace(s *Staging) { tx.replacement = s }

func (s *Staging) commit(tx *Tx, batch []Change, sync bool) error {
	tree, swapped := s.staged(), Change{Key: swappedKey}
	if s.space == otherStateSpace {
		swapped.Value = []byte{1}
	}
	root := tree.Root()
	return tx.write(append(batch, swapped, Change{rootKey, root[:]}), sync, tree, s.space)
}

// ClearStaging removes what is staged. No Staging may be in use.
func (db *DB) ClearStaging(ctx context.Context) error {
	current := db.acquire()
	defer current.release()
	view := db.backend.View()
	defer view.Close()
	var doomed []Change
	err := view.Scan(current.space.spare().key(nil), nil, func(key, _ []byte) (more bool, err error) {
		if doomed = append(doomed, Change{Key: key}); len(doomed) == stagedChanges {
			doomed, err = nil, db.writeInParts(doomed)
		}
		return true, errors.Join(err, ctx.Err())
	})
	if err != nil {
		return err
	}
	return db.writeInParts(doomed)
}

func (db *DB) writeInParts(changes []Change) error {
	db.writing.Lock()
	defer db.writing.Unlock()
	for len(changes) > 0 {
		count := 0
		for size := 0; count < min(len(changes), stagedChanges) && size < stagedBytes; count++ {
			size += len(changes[count].Key) + len(changes[count].Value)
		}
		if err := db.write(changes[:count], false); err != nil {
			return err
		}
		changes = changes[count:]
	}
	return nil
}
