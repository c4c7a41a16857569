package backup

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"

	"github.com/repute-net/repute/chain"
	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/chain/params"
	"github.com/repute-net/repute/chain/textfile"
	"github.com/repute-net/repute/node/blobs"
	"github.com/repute-net/repute/node/datadir"
	"github.com/repute-net/repute/node/keyring"
	"github.com/repute-net/repute/node/wallet"
	"github.com/repute-net/repute/reputation/period"
	"github.com/repute-net/repute/store"
)

// Source is a node to back up, running or not.
type Source struct {
	Dir datadir.Dir
	DB  *store.DB
	// Chain is nil for a light node.
	Chain *chain.Chain
}

// Write streams a backup, in the memory of one block. It holds the identity's
// private key, unencrypted.
func (s Source) Write(ctx context.Context, w io.Writer) error {
	e := newEncoder(w)
	if err := s.writeFiles(e); err != nil {
		return err
	}
	// Tables are left out, except that a node which joined by snapshot can't
	// compute its first ones again.
	floor, err := s.floor()
	if err != nil {
		return err
	}
	// The outbox is read before the chain's snapshot is taken, so an intent
	// that has left the one is sure to be in the other.
	wanted := blobs.BackupFilter()
	err = s.DB.Local().Scan(nil, nil, func(key, value []byte) (bool, error) {
		if floor == 0 && bytes.HasPrefix(key, []byte(period.LocalPrefix)) || !wanted(key, value) {
			return true, nil
		}
		return true, e.record(localKind, keyed(key, value))
	})
	if err != nil {
		return err
	}
	if s.Chain == nil {
		return e.end()
	}
	view := s.Chain.View()
	defer view.Close()
	if floor, err = view.Floor(); err == nil && floor > 0 {
		err = writePruned(ctx, e, view)
	} else if err == nil {
		err = writeBlocks(ctx, e, view)
	}
	if err != nil {
		return err
	}
	return e.end()
}

func (s Source) floor() (uint64, error) {
	if s.Chain == nil {
		return 0, nil
	}
	view := s.Chain.View()
	defer view.Close()
	return view.Floor()
}

func (s Source) genesis() (*params.Genesis, error) {
	if s.Chain == nil {
		return params.Load(s.Dir.GenesisFile())
	}
	return s.Chain.Genesis(), nil
}

func writeBlocks(ctx context.Context, e *encoder, view *chain.View) error {
	for height := uint64(1); height <= view.Head().Header.Height; height++ {
		if err := ctx.Err(); err != nil {
			return err
		}
		block, err := view.BlockAt(height)
		if err != nil {
			return fmt.Errorf("reading block %d: %w", height, err)
		}
		if err := e.record(blockKind, block.Encode()); err != nil {
			return err
		}
	}
	return nil
}

func (s Source) writeFiles(e *encoder) error {
	key, err := wallet.Load(s.Dir.KeyFile())
	if err != nil {
		return err
	}
	pem, err := key.MarshalPEM()
	if err != nil {
		return err
	}
	genesis, err := s.genesis()
	if err != nil {
		return err
	}
	if err := errors.Join(e.record(genesisKind, genesis.Encode()), e.record(keyKind, pem)); err != nil {
		return err
	}
	if err := s.writeLineage(e, key.Public()); err != nil {
		return err
	}
	for k := hostKeyKind; k <= peersKind; k++ {
		text, err := textfile.Read(pathOf(s.Dir, k), int64(kinds[k].maxBytes))
		if err == nil {
			err = e.record(k, text)
		}
		// A node finds its peers again, so a damaged list must not stop a backup.
		if err != nil && !errors.Is(err, fs.ErrNotExist) && k != peersKind {
			return err
		}
	}
	return nil
}

func (s Source) writeLineage(e *encoder, present identity.PublicKey) error {
	ring, err := keyring.Open(s.Dir, present)
	if err != nil {
		return err
	}
	for _, key := range ring.Keys() {
		pem, err := key.MarshalPEM()
		if err == nil {
			err = e.record(lineageKind, pem)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// pathOf returns the file that a kind of record stands for. A backup itself
// names no path.
func pathOf(dir datadir.Dir, k kind) string {
	return [...]string{
		genesisKind: dir.GenesisFile(), keyKind: dir.KeyFile(), hostKeyKind: dir.HostKeyFile(),
		configKind: dir.ConfigFile(), joinKind: dir.JoinFile(), peersKind: dir.PeersFile(),
	}[k]
}
