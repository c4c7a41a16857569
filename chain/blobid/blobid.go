// Package blobid names blobs: by a CID of version 1, raw bytes and SHA-256. It
// links no storage or networking, so rules and offline verifiers can use it.
package blobid

import (
	"crypto/sha256"
	"strings"

	"github.com/ipfs/go-cid"

	"github.com/repute-net/repute/chain/event"
	"github.com/repute-net/repute/chain/refusal"
)

const (
	// prefix says: version 1, raw bytes, SHA-256 of 32 bytes.
	prefix   = "\x01\x55\x12\x20"
	maxChars = 128
)

// Of names data.
func Of(data []byte) cid.Cid { return FromHash(sha256.Sum256(data)) }

// FromHash names the blob with a SHA-256 hash.
func FromHash(hash [sha256.Size]byte) cid.Cid {
	return cid.MustParse(append([]byte(prefix), hash[:]...))
}

// Hash returns the hash inside a blob's CID, and refuses any other CID.
func Hash(c cid.Cid) ([sha256.Size]byte, error) {
	hash, ok := strings.CutPrefix(c.KeyString(), prefix)
	if !ok || len(hash) != sha256.Size {
		return [sha256.Size]byte{}, refusal.New(event.Malformed, "%s does not name a blob, whose CID starts with bafkrei (version 1, raw, SHA-256)", c)
	}
	return [sha256.Size]byte([]byte(hash)), nil
}

// Parse reads the CID of a blob in any base, and refuses any other CID.
func Parse(text string) (cid.Cid, error) {
	if len(text) <= maxChars {
		if c, err := cid.Decode(text); err == nil {
			_, err = Hash(c)
			return c, err
		}
	}
	return cid.Undef, refusal.New(event.Malformed, "%.80q is not a CID; a blob's has 59 characters and starts with bafkrei", text)
}

// IsCanonical reports whether text is a blob's CID in its one spelling, as
// events must give it.
func IsCanonical(text string) bool {
	c, err := Parse(text)
	return err == nil && c.String() == text
}
