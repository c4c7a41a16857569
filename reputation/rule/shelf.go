package rule

import (
	"fmt"
	"slices"

	"github.com/fxamacker/cbor/v2"

	"github.com/repute-net/repute/reputation/stored"
)

// ErrDamaged is a fault of this node's disk, and never a refusal.
var ErrDamaged = stored.ErrDamaged

var encoder = func() cbor.EncMode {
	options := cbor.CoreDetEncOptions()
	options.NilContainers = cbor.NilContainerAsEmpty
	mode, err := options.EncMode()
	if err != nil {
		panic(err)
	}
	return mode
}()

// Shelf is the state's records of one type, in deterministic CBOR. Its value is
// the two bytes that their keys start with: the first is the feature's.
//
// Tag each field `cbor:"N,keyasint,omitzero"`, so that a later rule can add one
// and leave the old records as they are. Every part of a key but the last must
// have a fixed length.
type Shelf[V any] string

func (s Shelf[V]) key(parts [][]byte) []byte { return append([]byte(s), slices.Concat(parts...)...) }

func (s Shelf[V]) decode(raw []byte) (value V, err error) {
	if err := cbor.Unmarshal(raw, &value); err != nil {
		return value, fmt.Errorf("%w: %s", ErrDamaged, err.Error())
	}
	return value, nil
}

// Get returns the zero value and false if there is no record.
func (s Shelf[V]) Get(v *View, key ...[]byte) (value V, found bool, err error) {
	raw, err := v.State.Get(s.key(key))
	if err != nil || raw == nil {
		return value, false, err
	}
	value, err = s.decode(raw)
	return value, err == nil, err
}

// Put sets a record.
func (s Shelf[V]) Put(c *Change, value V, key ...[]byte) {
	raw, err := encoder.Marshal(value)
	if err != nil {
		panic("the records of the rules always encode: " + err.Error())
	}
	c.Overlay.Put(s.key(key), raw)
}

// Delete removes a record, if there is one.
func (s Shelf[V]) Delete(c *Change, key ...[]byte) { c.Overlay.Delete(s.key(key)) }

// Scan visits in order the records whose keys start with prefix and go on with
// more than after, until visit returns false. visit gets the rest of each key.
func (s Shelf[V]) Scan(v *View, prefix, after []byte, visit func(rest []byte, value V) (bool, error)) error {
	whole := s.key([][]byte{prefix})
	if after != nil {
		after = slices.Concat(whole, after)
	}
	return v.State.Scan(whole, after, func(key, raw []byte) (bool, error) {
		value, err := s.decode(raw)
		if err != nil {
			return false, err
		}
		return visit(key[len(whole):], value)
	})
}
