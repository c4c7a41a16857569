package store

import (
	"bytes"

	"github.com/google/btree"
)

const btreeDegree = 16

// Overlay holds changes in memory on top of a Reader, and can take them back.
// It is not safe for use during a Put, Delete or Rollback by another goroutine.
type Overlay struct {
	base    Reader
	changes *btree.BTreeG[Change]
	journal []step
	// edits counts every change and rollback, so that whoever derived something
	// from the overlay can tell whether it still holds.
	edits uint64
}

// step is what one Put or Delete replaced.
type step struct {
	previous Change
	existed  bool
}

// Mark is a point in an Overlay's history.
type Mark int

// NewOverlay returns an overlay without changes. It never writes to base.
func NewOverlay(base Reader) *Overlay {
	return &Overlay{base: base, changes: btree.NewG(btreeDegree, keyLess)}
}

// Base returns the records without the changes.
func (o *Overlay) Base() Reader { return o.base }

// Get implements Reader.
func (o *Overlay) Get(key []byte) ([]byte, error) {
	if change, ok := o.changes.Get(Change{Key: key}); ok {
		return change.Value, nil
	}
	return o.base.Get(key)
}

// Put sets a record. It copies key but keeps value, which nobody may modify
// afterwards. An empty value can't be proved, so it deletes the record.
func (o *Overlay) Put(key, value []byte) {
	if len(value) == 0 {
		value = nil
	}
	change := Change{Key: bytes.Clone(key), Value: value}
	previous, existed := o.changes.ReplaceOrInsert(change)
	previous.Key = change.Key
	o.journal = append(o.journal, step{previous, existed})
	o.edits++
}

// Delete removes a record, if there is one.
func (o *Overlay) Delete(key []byte) { o.Put(key, nil) }

// Mark returns the present point, for Rollback.
func (o *Overlay) Mark() Mark { return Mark(len(o.journal)) }

// Rollback takes back every change made since mark. Later marks become void.
func (o *Overlay) Rollback(mark Mark) {
	for len(o.journal) > int(mark) {
		last := o.journal[len(o.journal)-1]
		o.journal = o.journal[:len(o.journal)-1]
		if last.existed {
			o.changes.ReplaceOrInsert(last.previous)
		} else {
			o.changes.Delete(last.previous)
		}
		o.edits++
	}
}

// Scan implements Reader. Visit may change the overlay: each record is seen as
// it stands when the scan reaches it.
func (o *Overlay) Scan(prefix, after []byte, visit func(key, value []byte) (bool, error)) error {
	from, more := scanStart(prefix, after), true
	emit := func(record Change) (err error) {
		from = successor(record.Key)
		if record.Value != nil {
			more, err = visit(record.Key, record.Value)
		}
		return err
	}
	err := o.base.Scan(prefix, after, func(key, value []byte) (bool, error) {
		for more && bytes.Compare(from, key) <= 0 {
			next, ok := o.firstChange(prefix, from)
			if !ok || bytes.Compare(next.Key, key) > 0 {
				next = Change{Key: key, Value: value}
			}
			if err := emit(next); err != nil {
				return false, err
			}
		}
		return more, nil
	})
	for err == nil && more {
		next, ok := o.firstChange(prefix, from)
		if !ok {
			break
		}
		err = emit(next)
	}
	return err
}

// firstChange returns the first change at or after from, if it has the prefix.
func (o *Overlay) firstChange(prefix, from []byte) (first Change, ok bool) {
	o.changes.AscendGreaterOrEqual(Change{Key: from}, func(change Change) bool {
		first, ok = change, bytes.HasPrefix(change.Key, prefix)
		return false
	})
	return first, ok
}

// inOrder returns the changes in key order.
func inOrder(changes *btree.BTreeG[Change]) []Change {
	all := make([]Change, 0, changes.Len())
	changes.Ascend(func(change Change) bool {
		all = append(all, change)
		return true
	})
	return all
}
