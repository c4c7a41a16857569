// Package stored holds the formats that a proof reveals: an identity's record,
// a key's alias, and the cell of the scores' tree. The rules write them and
// verifiers read them, so it imports neither the chain nor the store.
package stored

import (
	"encoding/binary"
	"errors"
	"fmt"

	"github.com/repute-net/repute/chain/identity"
)

// ErrDamaged says that bytes are not the record that they should be.
var ErrDamaged = errors.New("a stored record is damaged")

func appendNumbers(out []byte, numbers ...uint64) []byte {
	for _, n := range numbers {
		out = binary.AppendUvarint(out, n)
	}
	return out
}

func appendKey(out []byte, key identity.PublicKey) []byte {
	raw := key.Binary()
	return append(appendNumbers(out, uint64(len(raw))), raw...)
}

// fields reads a record in order and keeps the first error for end.
type fields struct {
	rest []byte
	err  error
}

func (f *fields) number() uint64 {
	n, size := binary.Uvarint(f.rest)
	if size <= 0 {
		f.err = ErrDamaged
		return 0
	}
	f.rest = f.rest[size:]
	return n
}

func (f *fields) signed() int64 { return int64(f.number()) }

func (f *fields) take(size uint64) []byte {
	if size > uint64(len(f.rest)) {
		f.err = ErrDamaged
		return nil
	}
	taken := f.rest[:size]
	f.rest = f.rest[size:]
	return taken
}

func (f *fields) hash() (h [32]byte) {
	copy(h[:], f.take(32))
	return h
}

func (f *fields) key() identity.PublicKey {
	key, err := identity.FromBinary(f.take(f.number()))
	if err != nil {
		f.err = fmt.Errorf("%w: %s", ErrDamaged, err.Error())
	}
	return key
}

func (f *fields) end() error {
	if f.err == nil && len(f.rest) > 0 {
		return ErrDamaged
	}
	return f.err
}

// EncodeNumbers returns a record that holds nothing but numbers.
func EncodeNumbers(numbers ...uint64) []byte { return appendNumbers(nil, numbers...) }

// DecodeNumbers reads what EncodeNumbers wrote.
func DecodeNumbers(raw []byte, numbers ...*uint64) error {
	in := fields{rest: raw}
	for _, n := range numbers {
		*n = in.number()
	}
	return in.end()
}
