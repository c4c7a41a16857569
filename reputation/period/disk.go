package period

import (
	"bytes"
	"encoding/binary"
	"slices"

	"github.com/repute-net/repute/chain"
	"github.com/repute-net/repute/store"
)

// LocalPrefix starts the keys of the local records that hold tables. They can be
// computed again, so a backup needs none.
const LocalPrefix = "table/"

const chunkBytes = 1 << 20

// disk keeps each table in numbered chunks: its block's hash is in their keys,
// and together they are its digest and its encoding. local may be nil.
type disk struct{ local *store.Local }

func diskKey(block chain.Hash) []byte { return append([]byte(LocalPrefix), block[:]...) }

// load returns nil for a table that is missing, half written or damaged, since
// the remedy for each is to compute it.
func (d disk) load(block chain.Hash) *Table {
	if d.local == nil {
		return nil
	}
	var raw []byte
	err := d.local.Scan(diskKey(block), nil, func(_, chunk []byte) (bool, error) {
		raw = append(raw, chunk...)
		return true, nil
	})
	const digestSize = len(Seal{}.Digest)
	if err != nil || len(raw) < digestSize {
		return nil
	}
	t, err := decode(raw[digestSize:])
	if err != nil || !bytes.Equal(t.digest[:], raw[:digestSize]) {
		return nil
	}
	return t
}

func (d disk) save(block chain.Hash, t *Table) error {
	if kept := d.load(block); kept != nil && kept.digest == t.digest {
		return nil
	}
	if err := d.remove(diskKey(block), func([]byte) bool { return true }); err != nil {
		return err
	}
	var number uint32
	for chunk := range slices.Chunk(slices.Concat(t.digest[:], t.encoding), chunkBytes) {
		if err := d.local.Put(binary.BigEndian.AppendUint32(diskKey(block), number), chunk); err != nil {
			return err
		}
		number++
	}
	return nil
}

// keepOnly removes the tables of all other blocks.
func (d disk) keepOnly(blocks []chain.Hash) error {
	return d.remove([]byte(LocalPrefix), func(key []byte) bool {
		return !slices.ContainsFunc(blocks, func(block chain.Hash) bool { return bytes.HasPrefix(key, diskKey(block)) })
	})
}

func (d disk) remove(prefix []byte, unwanted func(key []byte) bool) error {
	return d.local.Scan(prefix, nil, func(key, _ []byte) (bool, error) {
		if !unwanted(key) {
			return true, nil
		}
		return true, d.local.Delete(key)
	})
}
