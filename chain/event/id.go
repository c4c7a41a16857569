package event

import (
	"encoding/base32"
	"strings"

	"github.com/repute-net/repute/chain/refusal"
)

// cidHeader says: CID version 1, json codec, sha2-256, 32 bytes.
const cidHeader = "\x01\x80\x04\x12\x20"

var cidBase32 = base32.NewEncoding("abcdefghijklmnopqrstuvwxyz234567").WithPadding(base32.NoPadding)

// ID is the SHA-256 of an event's canonical bytes.
type ID [32]byte

// ParseID accepts only what String returns, so that an ID has one spelling in
// signed data.
func ParseID(text string) (ID, error) {
	var id ID
	const size = len(cidHeader) + len(id)
	if digits, ok := strings.CutPrefix(text, "b"); ok && len(digits) == cidBase32.EncodedLen(size) {
		if cid, err := cidBase32.DecodeString(digits); err == nil && len(cid) == size {
			if id = ID(cid[len(cidHeader):]); id.String() == text {
				return id, nil
			}
		}
	}
	return ID{}, refusal.New(Malformed, "%.70q is not an event's CID, which is 61 lower-case characters that start with bagaaiera", text)
}

// Binary returns the bytes of the ID's CIDv1.
func (id ID) Binary() []byte { return append([]byte(cidHeader), id[:]...) }

// String returns the ID as a CIDv1 in base32.
func (id ID) String() string { return "b" + cidBase32.EncodeToString(id.Binary()) }

// IsZero reports whether id names no event.
func (id ID) IsZero() bool { return id == ID{} }

// MarshalText returns the CID.
func (id ID) MarshalText() ([]byte, error) { return []byte(id.String()), nil }

// UnmarshalText accepts what ParseID does.
func (id *ID) UnmarshalText(text []byte) error {
	parsed, err := ParseID(string(text))
	if err != nil {
		return err
	}
	*id = parsed
	return nil
}
