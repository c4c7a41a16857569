// Package stopped opens the chain of a data folder in which no node runs.
package stopped

import (
	"errors"
	"fmt"
	"io/fs"
	"os"

	"github.com/repute-net/repute/chain"
	"github.com/repute-net/repute/chain/params"
	"github.com/repute-net/repute/node/datadir"
	"github.com/repute-net/repute/reputation"
	"github.com/repute-net/repute/store"
)

// ErrNoChain means that no node has yet started in a folder.
var ErrNoChain = errors.New("there is no chain")

// Folder is a locked data folder with its chain.
type Folder struct {
	DB    *store.DB
	Chain *chain.Chain

	unlock func() error
}

// Open recovers from a crash just as a starting node would. No node can start
// in the folder until Close.
func Open(dir datadir.Dir) (*Folder, error) {
	noChain := fmt.Errorf("%w in %s; name a node's folder with --data", ErrNoChain, dir)
	if _, err := os.Stat(string(dir)); errors.Is(err, fs.ErrNotExist) {
		return nil, noChain
	}
	unlock, err := dir.Lock()
	if err != nil {
		return nil, err
	}
	if _, err := os.Stat(dir.ChainDir()); errors.Is(err, fs.ErrNotExist) {
		return nil, errors.Join(noChain, unlock())
	}
	genesis, err := params.Load(dir.GenesisFile())
	if err != nil {
		if !errors.Is(err, params.ErrNewerFormat) {
			err = fmt.Errorf("the data folder's genesis is missing or damaged, so copy it again from another node of its network: %w", err)
		}
		return nil, errors.Join(err, unlock())
	}
	f := &Folder{unlock: unlock}
	if f.DB, err = store.Open(dir.ChainDir(), genesis.ID(), nil); err != nil {
		return nil, errors.Join(err, unlock())
	}
	if f.Chain, err = chain.Open(f.DB, genesis, reputation.NewRules(genesis), nil); err != nil {
		return nil, errors.Join(err, f.Close())
	}
	return f, nil
}

// Close releases the database and then the folder.
func (f *Folder) Close() error { return errors.Join(f.DB.Close(), f.unlock()) }
