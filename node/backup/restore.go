package backup

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"

	"github.com/repute-net/repute/chain"
	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/chain/refusal"
	"github.com/repute-net/repute/chain/textfile"
	"github.com/repute-net/repute/node/datadir"
	"github.com/repute-net/repute/node/diskspace"
	"github.com/repute-net/repute/node/keyring"
	"github.com/repute-net/repute/p2p"
	"github.com/repute-net/repute/reputation"
	"github.com/repute-net/repute/store"
)

const (
	// A run of blocks shares one wait for the disk.
	runBlocks = 2000
	runBytes  = 4 << 20
	// reserve covers what the database may write between two looks at the disk.
	reserve = 96 << 20

	// SpareSuffix ends the name of a backup's config file where the folder has
	// one of its own.
	SpareSuffix = ".restored"
)

// errOccupied means that a folder holds something that a restore would replace.
var errOccupied = errors.New("a restore replaces nothing; name a new folder with --data, or move that away first")

// Restore makes dir a node's folder again. It replays every block, and changes
// the folder only once the whole backup has passed.
func Restore(ctx context.Context, dir datadir.Dir, r io.Reader, passphrase func() (string, error)) (_ Summary, err error) {
	if err := dir.Create(); err != nil {
		return Summary{}, err
	}
	unlock, err := dir.Lock()
	if err != nil {
		return Summary{}, err
	}
	defer func() { err = errors.Join(err, unlock()) }()
	if err := checkVacant(dir); err != nil {
		return Summary{}, err
	}
	if r, err = decrypt(r, passphrase); err != nil {
		return Summary{}, err
	}
	d, err := newDecoder(r)
	if err != nil {
		return Summary{}, err
	}
	stage, err := dir.Stage()
	if err != nil {
		return Summary{}, err
	}
	defer os.RemoveAll(string(stage))

	b := &builder{target: dir, stage: stage}
	if err := b.build(ctx, d); err != nil {
		return Summary{}, err
	}
	// Making a key takes no lock, so one may have appeared meanwhile.
	if err := checkVacant(dir); err != nil {
		return Summary{}, err
	}
	return b.Summary, dir.Commit()
}

func checkVacant(dir datadir.Dir) error {
	for _, path := range []string{dir.KeyFile(), dir.KeysDir(), dir.ChainDir(), dir.HostKeyFile(), dir.GenesisFile()} {
		if _, err := os.Lstat(path); err == nil {
			return fmt.Errorf("%s exists, and %w", path, errOccupied)
		} else if !errors.Is(err, fs.ErrNotExist) {
			return err
		}
	}
	return nil
}

// builder fills a staging folder from a backup's records.
type builder struct {
	contents
	target, stage datadir.Dir

	ring     *keyring.Ring
	db       *store.DB
	chain    *chain.Chain
	run      []*chain.Block
	runBytes int
	tx       *store.Tx
	stashed  int
}

func (b *builder) build(ctx context.Context, d *decoder) error {
	err := d.each(func(k kind, payload []byte) error {
		if err := errors.Join(ctx.Err(), b.take(k, payload)); err != nil {
			return err
		}
		return b.store(ctx, k, payload)
	})
	if err == nil && b.pruned {
		err = b.checkPruned(ctx)
	} else if err == nil {
		err = b.importRun(ctx)
	}
	if b.tx != nil {
		b.tx.Discard()
	}
	if b.db != nil {
		err = errors.Join(err, b.db.Close())
	}
	return err
}

func (b *builder) store(ctx context.Context, k kind, payload []byte) error {
	switch k {
	case blockKind:
		b.run, b.runBytes = append(b.run, b.block), b.runBytes+len(payload)
		if len(b.run) < runBlocks && b.runBytes < runBytes {
			return nil
		}
		return b.importRun(ctx)
	case prunedKind:
		return nil
	case stateKind, dataKind:
		return b.stash(k, len(payload))
	case lineageKind:
		return b.keep(b.lineage[len(b.lineage)-1])
	case localKind:
		if err := b.checkRoom(); err != nil {
			return err
		}
		return b.db.Local().Put(b.key, b.value)
	}
	path := pathOf(b.stage, k)
	if _, err := os.Lstat(b.target.ConfigFile()); err == nil && k == configKind {
		path += SpareSuffix
	}
	if err := textfile.Create(path, payload, 0o600); err != nil {
		return err
	}
	switch k {
	case genesisKind:
		return b.openStore()
	case hostKeyKind:
		if _, err := p2p.LoadHostKey(path); err != nil {
			return damaged("its host key is unreadable")
		}
	}
	return nil
}

func (b *builder) keep(key *identity.PrivateKey) (err error) {
	if b.ring == nil {
		if b.ring, err = keyring.Open(b.stage, key.Public()); err != nil {
			return err
		}
	}
	return b.ring.Keep(key)
}

func (b *builder) openStore() (err error) {
	if err := b.checkRoom(); err != nil {
		return err
	}
	b.db, err = store.Open(b.stage.ChainDir(), b.genesis.ID(), nil)
	return err
}

// openChain waits for the first use, since a pruned chain brings its own block 0.
func (b *builder) openChain() (err error) {
	if b.chain == nil {
		b.chain, err = chain.Open(b.db, b.genesis, reputation.NewRules(b.genesis), nil)
	}
	return err
}

func (b *builder) importRun(ctx context.Context) error {
	if err := errors.Join(b.checkRoom(), b.openChain()); err != nil {
		return err
	}
	err := b.chain.ImportRun(ctx, b.run)
	b.run, b.runBytes = nil, 0
	if code := refusal.CodeOf(err); code != "" && code != chain.EarlyBlock {
		return damaged("block %d breaks the rules (%v)", b.chain.Head().Header.Height+1, err)
	}
	return err
}

func (b *builder) checkRoom() error {
	// Where space can't be measured, getting the key back matters more.
	if free, err := diskspace.Free(string(b.stage)); err == nil && free < reserve {
		return fmt.Errorf("%w: %s has only %s free; free some space, or name another folder with --data", diskspace.ErrShort, b.target, diskspace.Size(free))
	}
	return nil
}
