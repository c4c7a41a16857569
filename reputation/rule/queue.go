package rule

import (
	"encoding/binary"
	"slices"
)

const timeSize = 8

// Queue lists things to look at again at a time, in Unix milliseconds. Its value
// is the two bytes that its keys start with. Under those bytes alone lies a time
// that no entry precedes, so a block with nothing due reads one record.
type Queue string

func (q Queue) key(at int64, id []byte) []byte {
	return append(binary.BigEndian.AppendUint64([]byte(q), uint64(at)), id...)
}

func (q Queue) earliest(v *View) (at int64, waiting bool, err error) {
	raw, err := v.State.Get([]byte(q))
	if err != nil || raw == nil {
		return 0, false, err
	}
	if len(raw) != timeSize {
		return 0, false, ErrDamaged
	}
	return int64(binary.BigEndian.Uint64(raw)), true, nil
}

func (q Queue) setEarliest(c *Change, at int64) {
	c.Overlay.Put([]byte(q), binary.BigEndian.AppendUint64(nil, uint64(at)))
}

// Add makes an id, which is not empty, due at a time.
func (q Queue) Add(c *Change, at int64, id ...[]byte) error {
	earliest, waiting, err := q.earliest(c.View)
	if err != nil {
		return err
	}
	if !waiting || at < earliest {
		q.setEarliest(c, at)
	}
	c.Overlay.Put(q.key(at, slices.Concat(id...)), []byte{1})
	return nil
}

// Remove takes back an Add.
func (q Queue) Remove(c *Change, at int64, id ...[]byte) {
	c.Overlay.Delete(q.key(at, slices.Concat(id...)))
}

// Drain takes up to limit entries whose time has come, oldest first, and hands
// each to due. What due adds waits for a later block, and an entry that due
// removes is not handed over.
func (q Queue) Drain(c *Change, limit int64, due func(at int64, id []byte) error) error {
	earliest, waiting, err := q.earliest(c.View)
	if err != nil || !waiting || earliest > c.Block.Time {
		return err
	}
	var taken [][]byte
	c.Overlay.Delete([]byte(q))
	err = c.State.Scan([]byte(q), q.key(earliest, nil), func(key, _ []byte) (bool, error) {
		if len(key) <= len(q)+timeSize {
			return false, ErrDamaged
		}
		if at := q.timeOf(key); at > c.Block.Time || int64(len(taken)) == limit {
			q.setEarliest(c, at)
			return false, nil
		}
		taken = append(taken, key)
		return true, nil
	})
	for _, key := range taken {
		var kept []byte
		if err == nil {
			kept, err = c.State.Get(key)
		}
		if kept != nil {
			c.Overlay.Delete(key)
			err = due(q.timeOf(key), key[len(q)+timeSize:])
		}
	}
	return err
}

// EachDue visits the entries whose time has come, and which no Drain has taken yet.
func (q Queue) EachDue(v *View, visit func(id []byte) error) error {
	earliest, waiting, err := q.earliest(v)
	if err != nil || !waiting || earliest > v.Block.Time {
		return err
	}
	return v.State.Scan([]byte(q), q.key(earliest, nil), func(key, _ []byte) (bool, error) {
		if len(key) <= len(q)+timeSize {
			return false, ErrDamaged
		}
		if q.timeOf(key) > v.Block.Time {
			return false, nil
		}
		return true, visit(key[len(q)+timeSize:])
	})
}

func (q Queue) timeOf(key []byte) int64 { return int64(binary.BigEndian.Uint64(key[len(q):])) }
