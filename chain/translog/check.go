package translog

import (
	"bytes"
	"context"
	"errors"
	"fmt"

	"github.com/repute-net/repute/chain/event"
)

// Check hashes every stored leaf again, and compares the upper tiles and the
// state's frontier with the outcome. It shows each leaf to visit, in order.
func (l *Log) Check(ctx context.Context, visit func(index uint64, id event.ID) error) error {
	f, err := storedFrontier(l.gap.encode())
	if err != nil {
		return err
	}
	err = l.data.Scan([]byte{Prefix, 0}, nil, func(key, value []byte) (bool, error) {
		ids, whole := splitIDs(value)
		if !whole || !bytes.Equal(key, recordKey(0, f.End())) {
			return false, fmt.Errorf("%w: leaf %d is missing or out of place", errDamaged, f.End())
		}
		for i, id := range ids {
			if err := visit(f.End()+uint64(i), id); err != nil {
				return false, err
			}
		}
		var wrong error
		err := f.extend(ids, func(level uint8, index uint64, hash []byte) {
			stored, err := l.data.Get(recordKey(level, index))
			if err == nil && !bytes.Equal(stored, hash) {
				err = fmt.Errorf("%w: hash %d of level %d is not that of its leaves", errDamaged, index, level)
			}
			wrong = errors.Join(wrong, err)
		})
		return true, errors.Join(err, wrong, ctx.Err())
	})
	if err == nil && !bytes.Equal(f.encode(), l.head.encode()) {
		return fmt.Errorf("%w: its leaves do not give the root in the state", errDamaged)
	}
	return err
}
