package store

import (
	"bytes"
	"maps"
	"slices"
)

// Rewind returns a state as it was before some transactions, without changing
// it. undo is called with 0 to count-1, and returns the Undo of each, the latest
// first. Memory grows with the records that they changed.
func Rewind(state Reader, count uint64, undo func(back uint64) ([]byte, error)) (Reader, error) {
	if count == 0 {
		return state, nil
	}
	former := map[string]Change{}
	for back := range count {
		raw, err := undo(back)
		if err != nil {
			return nil, err
		}
		changes, err := decodeUndo(raw)
		if err != nil {
			return nil, err
		}
		for _, change := range changes {
			// The copies keep one record from holding a whole block's undo data.
			former[string(change.Key)] = Change{bytes.Clone(change.Key), bytes.Clone(change.Value)}
		}
	}
	return &rewound{state, slices.SortedFunc(maps.Values(former), func(a, b Change) int { return compareKey(a, b.Key) })}, nil
}

func compareKey(c Change, key []byte) int { return bytes.Compare(c.Key, key) }

// rewound is an overlay that never changes, so a scan is one merge of two
// ordered lists, with no search per record.
type rewound struct {
	base   Reader
	former []Change
}

func (r *rewound) Get(key []byte) ([]byte, error) {
	if i, found := slices.BinarySearchFunc(r.former, key, compareKey); found {
		return r.former[i].Value, nil
	}
	return r.base.Get(key)
}

func (r *rewound) Scan(prefix, after []byte, visit func(key, value []byte) (bool, error)) error {
	first, _ := slices.BinarySearchFunc(r.former, scanStart(prefix, after), compareKey)
	rest, more := r.former[first:], true
	emit := func(record Change) (err error) {
		if record.Value != nil {
			more, err = visit(record.Key, record.Value)
		}
		return err
	}
	err := r.base.Scan(prefix, after, func(key, value []byte) (bool, error) {
		for len(rest) > 0 && compareKey(rest[0], key) <= 0 {
			next := rest[0]
			rest = rest[1:]
			if err := emit(next); err != nil || !more || bytes.Equal(next.Key, key) {
				return more, err
			}
		}
		err := emit(Change{key, value})
		return more, err
	})
	for ; err == nil && more && len(rest) > 0 && bytes.HasPrefix(rest[0].Key, prefix); rest = rest[1:] {
		err = emit(rest[0])
	}
	return err
}
