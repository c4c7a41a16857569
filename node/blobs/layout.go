package blobs

import (
	"bytes"
	"cmp"
	"encoding/binary"
	"maps"
	"slices"
	"time"

	"github.com/fxamacker/cbor/v2"

	"github.com/repute-net/repute/chain/identity"
)

// rangeBytes is the unit in which blobs are stored and sent.
const rangeBytes = 256 << 10

// In the local store, each of these is followed by a digest. Entries sort before
// ranges, on which BackupFilter relies.
const (
	entryPrefix    = "blob/e/"
	rangePrefix    = "blob/r/"
	unwantedPrefix = "blob/u/"
)

// Kind says why a node holds a blob. A blob has the highest that applies.
type Kind uint8

const (
	// partial marks a blob that is being written or erased, so that Open can
	// clear up after a crash.
	partial Kind = iota
	// Mirrored blobs were copied by this node's choice.
	Mirrored
	// Kept blobs were pushed by a peer.
	Kept
	// Own blobs were added here, and are never evicted.
	Own
)

func (k Kind) String() string {
	return [...]string{partial: "partial", Mirrored: "mirrored", Kept: "kept", Own: "own"}[k]
}

type entry struct {
	Kind  Kind  `cbor:"1,keyasint"`
	Size  int   `cbor:"2,keyasint"`
	Since int64 `cbor:"3,keyasint"` // Unix nanoseconds
	// For is the identity that is charged for a kept blob.
	For identity.Account `cbor:"4,keyasint"`
}

func (e entry) age() time.Duration { return time.Since(time.Unix(0, e.Since)) }

func rangesIn(size int) int { return (size + rangeBytes - 1) / rangeBytes }

func (d digest) key(prefix string) []byte { return append([]byte(prefix), d[:]...) }

func (d digest) rangeKey(index int) []byte {
	return binary.BigEndian.AppendUint32(d.key(rangePrefix), uint32(index))
}

// BackupFilter returns a test for one scan of the local store. It passes all
// but the blobs that are held for others.
func BackupFilter() func(key, value []byte) bool {
	own := map[string]bool{}
	return func(key, value []byte) bool {
		if name, ok := bytes.CutPrefix(key, []byte(entryPrefix)); ok {
			var e entry
			own[string(name)] = cbor.Unmarshal(value, &e) == nil && e.Kind == Own
			return own[string(name)]
		}
		name, ok := bytes.CutPrefix(key, []byte(rangePrefix))
		return !ok || own[string(name[:min(len(name), len(digest{}))])]
	}
}

// newestFirst orders blobs by when they were last added, mirrored or pushed.
func newestFirst(entries map[digest]entry) []digest {
	return slices.SortedFunc(maps.Keys(entries), func(a, b digest) int {
		return cmp.Or(cmp.Compare(entries[b].Since, entries[a].Since), bytes.Compare(a[:], b[:]))
	})
}
