// Package statuslist reads and writes StatusList 2021 and Bitstring Status List:
// one bit for each credential of an issuer, set when it is revoked.
package statuslist

import (
	"bytes"
	"compress/gzip"
	"encoding/base64"
	"errors"
	"fmt"
	"io"
	"math/bits"
	"strings"
)

const (
	// minSize is the fewest entries of a new list. Both specifications ask for
	// it, so that fetching a list says little about whose status is wanted.
	minSize = 131_072
	// maxSize is the most entries of any list, and so the cap on decompression.
	maxSize = 8 << 20
	// MaxBytes bounds an encoded list, and a list credential.
	MaxBytes = 2 << 20
)

// errTooLarge means that a list is over maxSize or MaxBytes.
var errTooLarge = errors.New("the status list is too large")

// Kind is one of the two specifications.
type Kind string

// The kinds of list, by the type of their credential's subject.
const (
	List2021  Kind = "StatusList2021"
	Bitstring Kind = "BitstringStatusList"
)

// List is a row of bits. Entry 0 is the highest bit of the first byte.
type List struct{ bits []byte }

// New returns a list with no bit set. Its size is rounded up to whole bytes,
// and brought within minSize and maxSize.
func New(size int) *List { return &List{make([]byte, (min(max(size, minSize), maxSize)+7)/8)} }

// size returns the number of entries.
func (l *List) size() int { return 8 * len(l.bits) }

// Count returns the number of entries that are set.
func (l *List) Count() (n int) {
	for _, b := range l.bits {
		n += bits.OnesCount8(b)
	}
	return n
}

// Get reports whether an entry is set.
func (l *List) Get(index int) (bool, error) {
	if index < 0 || index >= l.size() {
		return false, fmt.Errorf("a status list of %d entries has no entry %d", l.size(), index)
	}
	return l.bits[index/8]&(0x80>>(index%8)) != 0, nil
}

// Set sets or clears an entry.
func (l *List) Set(index int, set bool) error {
	was, err := l.Get(index)
	if err == nil && was != set {
		l.bits[index/8] ^= 0x80 >> (index % 8)
	}
	return err
}

// Encode returns the encodedList: gzip, then base64url, which a Bitstring Status
// List marks with the multibase prefix u.
func (l *List) Encode(kind Kind) string {
	var packed bytes.Buffer
	w := gzip.NewWriter(&packed)
	_, _ = w.Write(l.bits) // a buffer takes everything
	_ = w.Close()
	text := base64.RawURLEncoding.EncodeToString(packed.Bytes())
	if kind == Bitstring {
		return "u" + text
	}
	return text
}

// Decode reads an encodedList of either kind. They can't be confused, because
// gzip in base64 starts with H.
func Decode(text string) (*List, error) {
	if len(text) > MaxBytes {
		return nil, fmt.Errorf("%w: it has over %d bytes", errTooLarge, MaxBytes)
	}
	// StatusList 2021 says only "base64", and issuers have read that both ways.
	text = strings.NewReplacer("+", "-", "/", "_").Replace(strings.TrimRight(strings.TrimPrefix(text, "u"), "="))
	packed, err := base64.RawURLEncoding.DecodeString(text)
	if err != nil {
		return nil, errors.New("the status list is not base64url")
	}
	r, err := gzip.NewReader(bytes.NewReader(packed))
	if err != nil {
		return nil, errors.New("the status list is not compressed with gzip")
	}
	row, err := io.ReadAll(io.LimitReader(r, maxSize/8+1))
	switch {
	case err != nil:
		return nil, fmt.Errorf("the status list is damaged: %w", err)
	case len(row) > maxSize/8:
		return nil, fmt.Errorf("%w: it unpacks to over %d entries", errTooLarge, maxSize)
	case len(row) == 0:
		return nil, errors.New("the status list has no entries")
	}
	return &List{row}, nil
}
