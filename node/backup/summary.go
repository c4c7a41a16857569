package backup

import (
	"encoding/binary"
	"io"

	"github.com/repute-net/repute/chain"
	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/chain/params"
	"github.com/repute-net/repute/node/keyring"
)

// Summary describes a backup that was read to its end.
type Summary struct {
	Network string `json:"network"`
	DID     string `json:"did"`
	Height  uint64 `json:"height"`
	// Config says that the backup holds a config file.
	Config bool `json:"config"`
}

// Copy passes a backup from r to w, and fails unless it is whole.
func Copy(w io.Writer, r io.Reader) (Summary, error) {
	d, err := newDecoder(io.TeeReader(r, w))
	if err != nil {
		return Summary{}, err
	}
	var seen contents
	err = d.each(seen.take)
	return seen.Summary, err
}

// contents parses records. Beside the summary it keeps the genesis, the keys, and the
// block or keyed record that came last.
type contents struct {
	Summary
	genesis    *params.Genesis
	lineage    []*identity.PrivateKey
	block      *chain.Block
	key, value []byte
	pruned     bool
}

func (c *contents) take(k kind, payload []byte) (err error) {
	switch k {
	case genesisKind:
		if c.genesis, err = params.Parse(payload); err != nil {
			return damaged("its genesis is unreadable (%v)", err)
		}
		c.Network = c.genesis.HexID()
	case keyKind:
		key, err := identity.ParsePEM(payload)
		if err != nil {
			return damaged("its key is unreadable (%v)", err)
		}
		c.DID = key.Public().DID()
	case lineageKind:
		key, err := identity.ParsePEM(payload)
		if err != nil || len(c.lineage) == keyring.MaxKeys {
			return damaged("an earlier or later key is unreadable, or one too many")
		}
		c.lineage = append(c.lineage, key)
	case configKind:
		c.Config = true
	case prunedKind:
		if len(payload) != 8 || c.Height > 0 {
			return damaged("the height of its pruned chain is malformed or out of place")
		}
		c.Height, c.pruned = binary.BigEndian.Uint64(payload), true
	case localKind, stateKind, dataKind:
		if k != localKind && !c.pruned {
			return damaged("a %s is out of place", kinds[k].name)
		}
		if len(payload) == 0 || payload[0] == 0 || len(payload) <= 1+int(payload[0]) {
			return damaged("a %s is malformed", kinds[k].name)
		}
		end := 1 + int(payload[0])
		c.key, c.value = payload[1:end], payload[end:]
	case blockKind:
		c.Height++
		if c.block, err = chain.DecodeBlock(payload); err != nil {
			return damaged("block %d is unreadable (%v)", c.Height, err)
		}
		if c.block.Header.Height != c.Height {
			return damaged("block %d stands where block %d belongs", c.block.Header.Height, c.Height)
		}
	}
	return nil
}
