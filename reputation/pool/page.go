package pool

import (
	"slices"

	"github.com/repute-net/repute/reputation/rule"
)

// page reads up to limit records in the order of their keys, each through read.
func page[V, T any](v *rule.View, s rule.Shelf[V], prefix, after []byte, limit int, read func(rest []byte, value V) (T, error)) ([]T, error) {
	if limit <= 0 {
		return nil, nil
	}
	var rests [][]byte
	var values []V
	err := s.Scan(v, prefix, after, func(rest []byte, value V) (bool, error) {
		rests, values = append(rests, slices.Clone(rest)), append(values, value)
		return len(values) < limit, nil
	})
	items := make([]T, len(values))
	for i := 0; i < len(items) && err == nil; i++ {
		items[i], err = read(rests[i], values[i])
	}
	return items, err
}

// cursor is where a page starts: after a text, or at the start if it is empty.
func cursor(after string) []byte {
	if after == "" {
		return nil
	}
	return []byte(after)
}
