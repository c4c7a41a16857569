package blobs

import (
	"crypto/sha256"

	"github.com/ipfs/go-cid"

	"github.com/repute-net/repute/chain/blobid"
)

// digest is the hash inside a blob's CID.
type digest [sha256.Size]byte

func digestOf(data []byte) digest { return sha256.Sum256(data) }

func digestIn(c cid.Cid) (digest, error) { return blobid.Hash(c) }

func (d digest) cid() cid.Cid { return blobid.FromHash(d) }
