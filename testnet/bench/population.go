package bench

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"time"

	"github.com/gofrs/flock"

	"github.com/repute-net/repute/chain/params"
	"github.com/repute-net/repute/chain/textfile"
	"github.com/repute-net/repute/node/datadir"
	"github.com/repute-net/repute/store"
)

const (
	// headStart dates the genesis so early that the largest population's blocks
	// are all in the past.
	headStart = 30 * 24 * time.Hour
	lockPoll  = 200 * time.Millisecond
)

// easyWork turns the standard preset into a network on which every proof of
// work is there and is checked, but takes a few hashes to find.
var easyWork = []string{
	"initial_difficulty=16", "min_difficulty=16", "registration_bits=2", "challenge_bits=2",
	"registration_drain=2000", "registration_per_bit=1000000", "seed_age_seconds=31536000",
	// These lift the limit of about 10 challenges and solutions a second.
	"stretch_millis=0", "challenge_interval_seconds=30",
}

// populated returns a stopped node's folder whose chain registers that many
// identities. It is made once and kept, so run nodes on copies, through startCopy.
func (e *Env) populated(ctx context.Context, identities int) (datadir.Dir, error) {
	return e.keep(ctx, fmt.Sprint("population-", identities), func(dir datadir.Dir) error {
		e.say("Registering %d identities.", identities)
		if err := found(dir); err != nil {
			return err
		}
		return extend(ctx, dir, registrations(identities))
	})
}

// ahead is populated, with blocks of mixed traffic on top. A node on the
// population imports those once it connects to a node on this folder.
func (e *Env) ahead(ctx context.Context, identities int) (datadir.Dir, error) {
	population, err := e.populated(ctx, identities)
	if err != nil {
		return "", err
	}
	return e.keep(ctx, fmt.Sprint("traffic-", identities), func(dir datadir.Dir) error {
		e.say("Making traffic among %d identities.", identities)
		if err := copyChain(dir, population); err != nil {
			return err
		}
		return extend(ctx, dir, mixedTraffic(identities))
	})
}

// keep returns a folder under Dir, and fills it if it is not there. It gets its
// name only when whole, and a lock lets several runs share Dir.
func (e *Env) keep(ctx context.Context, name string, fill func(datadir.Dir) error) (datadir.Dir, error) {
	if err := os.MkdirAll(e.Dir, 0o700); err != nil {
		return "", err
	}
	path := filepath.Join(e.Dir, name)
	lock := flock.New(path + ".lock")
	if _, err := lock.TryLockContext(ctx, lockPoll); err != nil {
		return "", err
	}
	defer lock.Close()
	if _, err := os.Stat(path); !errors.Is(err, fs.ErrNotExist) {
		return datadir.Dir(path), err
	}
	partial := path + ".partial"
	if err := os.RemoveAll(partial); err != nil {
		return "", err
	}
	if err := fill(datadir.Dir(partial)); err != nil {
		return "", errors.Join(err, os.RemoveAll(partial))
	}
	return datadir.Dir(path), os.Rename(partial, path)
}

// found makes the folder of a new network. Each setting is NAME=VALUE.
func found(dir datadir.Dir, set ...string) error {
	p := params.Standard()
	for _, assignment := range slices.Concat(easyWork, set) {
		if err := p.Set(assignment); err != nil {
			return err
		}
	}
	genesis, err := params.New(p, nil, time.Now().Add(-headStart))
	if err != nil {
		return err
	}
	if err := dir.Create(); err != nil {
		return err
	}
	if err := textfile.Create(dir.GenesisFile(), genesis.Encode(), 0o644); err != nil {
		return err
	}
	db, err := store.Open(dir.ChainDir(), genesis.ID(), nil)
	if err != nil {
		return err
	}
	return db.Close()
}

// copyChain copies a stopped node's network and chain, but not its keys.
func copyChain(to, from datadir.Dir) error {
	genesis, err := os.ReadFile(from.GenesisFile())
	if err != nil {
		return err
	}
	if err := to.Create(); err != nil {
		return err
	}
	if err := textfile.Create(to.GenesisFile(), genesis, 0o644); err != nil {
		return err
	}
	if err := os.CopyFS(to.ChainDir(), os.DirFS(from.ChainDir())); err != nil {
		return err
	}
	return filepath.WalkDir(to.ChainDir(), flush)
}

// flush writes a copied file out, or the system would do it during the measure that follows.
func flush(path string, entry fs.DirEntry, err error) error {
	if err != nil || entry.IsDir() {
		return err
	}
	file, err := os.OpenFile(path, os.O_WRONLY, 0)
	if err != nil {
		return err
	}
	return errors.Join(file.Sync(), file.Close())
}
