package blobs

import (
	"iter"
	"time"

	"github.com/ipfs/go-cid"

	"github.com/repute-net/repute/chain/identity"
)

// Info describes a blob that the node holds.
type Info struct {
	CID  cid.Cid
	Kind Kind
	Size int
	// Since is when it was last added, mirrored or pushed.
	Since time.Time
	// For is the identity that pushed a kept blob.
	For identity.Account
	// Announced counts the peers that took its latest provider record, and
	// Keepers those that have lately confirmed a copy.
	Announced, Keepers int
}

// Quota returns the most that a node holds of this kind.
func (k Kind) Quota() Usage { return standardQuotas.byKind[k] }

// List describes what the node holds, newest first.
func (b *Blobs) List() (list []Info) {
	entries := b.held.all()
	for _, d := range newestFirst(entries) {
		list = append(list, b.describe(d, entries[d]))
	}
	return list
}

// Stat describes a blob, if the node holds it. It asks no peer.
func (b *Blobs) Stat(c cid.Cid) (Info, error) {
	d, err := digestIn(c)
	if err != nil {
		return Info{}, err
	}
	e, held := b.held.entry(d)
	if !held {
		return Info{}, notHeld(d)
	}
	return b.describe(d, e), nil
}

func (b *Blobs) describe(d digest, e entry) Info {
	s := b.spreadOf(d)
	return Info{CID: d.cid(), Kind: e.Kind, Size: e.Size, Since: time.Unix(0, e.Since), For: e.For, Announced: s.holders, Keepers: s.copies()}
}

// Ranges reads a held blob piece by piece, in the memory of one piece.
func (b *Blobs) Ranges(blob Info) iter.Seq2[[]byte, error] {
	return func(yield func([]byte, error) bool) {
		d, err := digestIn(blob.CID)
		if err != nil {
			yield(nil, err)
			return
		}
		for index := range rangesIn(blob.Size) {
			if part, err := b.held.readRange(d, index); !yield(part, err) || err != nil {
				return
			}
		}
	}
}
