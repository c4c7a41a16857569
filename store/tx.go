package store

import (
	"bytes"
	"fmt"

	"github.com/repute-net/repute/store/smt"
)

// MaxValueBytes is the size of the largest value that may be stored.
const MaxValueBytes = 16 << 20

// Tx gathers changes to state and data in memory, and commits them together.
// Until then it has no effect on the DB. It is not safe for concurrent use.
type Tx struct {
	db          *DB
	base        *Snapshot
	original    *readCache
	state, data *Overlay
	done        bool
	replacement *Staging

	// effect is what the state's changes amounted to after effectAt edits.
	effect   *effect
	effectAt uint64
}

// effect is the net result of a transaction's changes to the state.
type effect struct {
	before, after []Change
	tree          smt.Tree
}

// Begin starts a transaction on the last commit. Of transactions that overlap,
// only the first to commit succeeds. The caller must Commit or Discard it.
func (db *DB) Begin() *Tx {
	base := db.Snapshot()
	original := &readCache{Reader: base.State(), values: map[string][]byte{}}
	return &Tx{db: db, base: base, original: original, state: NewOverlay(original), data: NewOverlay(base.Data())}
}

// State returns the authenticated records, for reading and changing.
func (tx *Tx) State() *Overlay { return tx.state }

// Data returns the records that the root does not cover: blocks, indexes, head.
func (tx *Tx) Data() *Overlay { return tx.data }

// Root returns the root of the state as changed so far.
func (tx *Tx) Root() ([32]byte, error) {
	effect, err := tx.netEffect()
	if err != nil {
		return [32]byte{}, err
	}
	return effect.tree.Root(), nil
}

// Undo returns what Revert needs to take back this transaction's changes to
// the state. It is never empty, so it can be stored as a value.
func (tx *Tx) Undo() ([]byte, error) {
	effect, err := tx.netEffect()
	if err != nil {
		return nil, err
	}
	return encodeUndo(effect.before), nil
}

// Revert applies the result of an earlier Undo. If it fails, nothing changed.
func (tx *Tx) Revert(undo []byte) error {
	changes, err := decodeUndo(bytes.Clone(undo))
	if err != nil {
		return err
	}
	for _, change := range changes {
		tx.state.Put(change.Key, change.Value)
	}
	return nil
}

// Commit writes all the changes or none, and ends the transaction either way.
// Without sync, a crash may lose this commit together with all later ones.
// After ErrMustReopen, only reopening tells whether the changes were written.
func (tx *Tx) Commit(sync bool) error {
	defer tx.Discard()
	effect, err := tx.netEffect()
	if err != nil {
		return err
	}
	data := inOrder(tx.data.changes)
	if err := checkChanges(data); err != nil {
		return err
	}
	batch := dataSpace.appendChanges(make([]Change, 0, len(data)+len(effect.after)+1), data)
	if tx.replacement != nil {
		return tx.replacement.commit(tx, batch, sync)
	}
	state := tx.base.version.space
	if len(effect.after) > 0 {
		root := effect.tree.Root()
		batch = state.appendChanges(append(batch, Change{rootKey, root[:]}), effect.after)
	}
	return tx.write(batch, sync, effect.tree, state)
}

// write stores a batch, and publishes the version that it makes.
func (tx *Tx) write(batch []Change, sync bool, tree smt.Tree, state space) error {
	db := tx.db
	db.writing.Lock()
	defer db.writing.Unlock()
	if !db.isCurrent(tx.base.version) {
		return errStale
	}
	if err := db.write(batch, sync); err != nil {
		return err
	}
	db.publish(newVersion(db.backend.View(), tree, state))
	return nil
}

// Discard ends the transaction. It does nothing after Commit or Discard.
func (tx *Tx) Discard() {
	tx.done = true
	tx.base.Close()
}

// netEffect is computed once for Root, Undo and Commit, unless the state is
// edited between them.
func (tx *Tx) netEffect() (*effect, error) {
	if tx.done {
		return nil, ErrClosed
	}
	if tx.effect != nil && tx.effectAt == tx.state.edits {
		return tx.effect, nil
	}
	changes := inOrder(tx.state.changes)
	if err := checkChanges(changes); err != nil {
		return nil, err
	}
	net := &effect{before: make([]Change, 0, len(changes)), after: changes[:0]}
	leaves := make([]smt.Leaf, 0, len(changes))
	for _, change := range changes {
		old, err := tx.original.Get(change.Key)
		if err != nil {
			return nil, err
		}
		if !bytes.Equal(old, change.Value) {
			net.before = append(net.before, Change{change.Key, old})
			net.after = append(net.after, change)
			leaves = append(leaves, smt.NewLeaf(change.Key, change.Value))
		}
	}
	net.tree = tx.base.version.tree.Update(leaves)
	tx.effect, tx.effectAt = net, tx.state.edits
	return net, nil
}

func checkChanges(changes []Change) error {
	for _, change := range changes {
		if err := checkKey(change.Key); err != nil {
			return err
		}
		if len(change.Value) > MaxValueBytes {
			return fmt.Errorf("%w: a value has %d bytes, and the limit is %d", errTooLarge, len(change.Value), MaxValueBytes)
		}
	}
	return nil
}

func checkKey(key []byte) error {
	if len(key) == 0 || len(key) > smt.MaxKeyBytes {
		return fmt.Errorf("a database key must have 1 to %d bytes, not %d", smt.MaxKeyBytes, len(key))
	}
	return nil
}

// readCache remembers what a transaction read, because a rule reads a record
// before it changes it, and the undo data needs that same value.
type readCache struct {
	Reader
	values map[string][]byte
}

func (c *readCache) Get(key []byte) ([]byte, error) {
	if value, ok := c.values[string(key)]; ok {
		return value, nil
	}
	value, err := c.Reader.Get(key)
	if err == nil {
		c.values[string(key)] = value
	}
	return value, err
}
