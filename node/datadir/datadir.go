// Package datadir names the files in a node's data folder, and keeps two nodes
// from sharing one.
package datadir

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"

	"github.com/gofrs/flock"
)

// ErrLocked means that another node holds the data folder.
var ErrLocked = errors.New("in use by another repute process")

// Dir is the path of a data folder, which need not exist yet.
type Dir string

// Default returns .repute in the user's home folder.
func Default() (string, error) {
	home, err := os.UserHomeDir()
	if err != nil {
		return "", fmt.Errorf("there is no default data folder (%w); name one with --data", err)
	}
	return filepath.Join(home, ".repute"), nil
}

// KeyFile holds the identity's private key.
func (d Dir) KeyFile() string { return d.join("identity.pem") }

// KeysDir holds the keys that came before that one, and those made to follow it.
func (d Dir) KeysDir() string { return d.join("keys") }

// AccountFile names the identity of a key that is not its first.
func (d Dir) AccountFile() string { return d.join("identity.account") }

// HostKeyFile holds the libp2p host key.
func (d Dir) HostKeyFile() string { return d.join("host.key") }

// TokenFile holds the secret for the owner's API.
func (d Dir) TokenFile() string { return d.join("api.token") }

// PeersFile lists the peers to try at the next start.
func (d Dir) PeersFile() string { return d.join("peers.json") }

// JoinFile holds the join string that the node was started with, if any.
func (d Dir) JoinFile() string { return d.join("join.txt") }

// GenesisFile holds the genesis of the folder's network.
func (d Dir) GenesisFile() string { return d.join("genesis.json") }

// ConfigFile holds the owner's settings.
func (d Dir) ConfigFile() string { return d.join("repute.conf") }

// ChainDir holds the database.
func (d Dir) ChainDir() string { return d.join("chain") }

// APIFile holds the address of the running node's API.
func (d Dir) APIFile() string { return d.join("api.address") }

func (d Dir) join(name string) string { return filepath.Join(string(d), name) }

// Create makes the folder, for its owner alone. One that exists is left as is.
func (d Dir) Create() error {
	if info, err := os.Stat(string(d)); err == nil && !info.IsDir() {
		return fmt.Errorf("%s is a file, not a data folder; name another with --data", d)
	}
	if err := os.MkdirAll(string(d), 0o700); err != nil {
		return fmt.Errorf("can't make the data folder (%w); name another with --data", err)
	}
	return nil
}

// Lock takes the folder, which must exist, or fails at once with ErrLocked.
// The operating system frees the lock when the process ends, however it ends.
// The lock file stays: removing it would let two processes lock two files.
// A restore that a crash interrupted is finished or dropped first.
func (d Dir) Lock() (unlock func() error, err error) {
	lock := flock.New(d.join("lock"), flock.SetPermissions(0o600))
	taken, err := lock.TryLock()
	if err != nil {
		return nil, fmt.Errorf("can't lock the data folder %s: %w", d, err)
	}
	if !taken {
		return nil, fmt.Errorf("the data folder %s is %w; stop that one, or name another folder with --data", d, ErrLocked)
	}
	if err := d.settle(); err != nil {
		return nil, errors.Join(fmt.Errorf("can't finish an interrupted restore: %w", err), lock.Unlock())
	}
	return lock.Unlock, nil
}
