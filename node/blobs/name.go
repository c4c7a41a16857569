package blobs

import (
	"bytes"
	"crypto/sha256"
	"slices"

	"github.com/ipfs/go-cid"

	"github.com/repute-net/repute/chain/refusal"
)

const maxCIDChars = 128

// cidPrefix says: version 1, raw bytes, SHA-256 of 32 bytes.
var cidPrefix = []byte{0x01, 0x55, 0x12, 0x20}

// digest is the hash inside a blob's CID.
type digest [sha256.Size]byte

func digestOf(data []byte) digest { return sha256.Sum256(data) }

func digestIn(c cid.Cid) (digest, error) {
	hash, ok := bytes.CutPrefix(c.Bytes(), cidPrefix)
	if !ok || len(hash) != sha256.Size {
		return digest{}, refusal.New(BadCID, "%s does not name a blob, whose CID starts with bafkrei (version 1, raw, SHA-256)", c)
	}
	return digest(hash), nil
}

func (d digest) cid() cid.Cid {
	c, _ := cid.Cast(slices.Concat(cidPrefix, d[:])) // well formed whatever d is
	return c
}

// CID names data.
func CID(data []byte) cid.Cid { return digestOf(data).cid() }

// Parse reads the CID of a blob, and refuses any other.
func Parse(text string) (cid.Cid, error) {
	if len(text) <= maxCIDChars {
		if c, err := cid.Decode(text); err == nil {
			_, err = digestIn(c)
			return c, err
		}
	}
	return cid.Undef, refusal.New(BadCID, "%.80q is not a CID; a blob's has 59 characters and starts with bafkrei", text)
}
