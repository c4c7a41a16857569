// Package keyring keeps the keys that precede and follow a data folder's key.
// Each has a file of its own that is never replaced or removed, and the
// folder's key file is a copy of the one in use.
package keyring

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"

	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/chain/textfile"
	"github.com/repute-net/repute/node/datadir"
	"github.com/repute-net/repute/node/wallet"
)

// MaxKeys is the length of the longest lineage.
const MaxKeys = 1000

// fileName holds the lineage, the key's place in it, and the key's hash. A key
// put into the folder by hand belongs to no lineage, and so is never switched away from.
var fileName = regexp.MustCompile(`^([0-9a-f]{8})-([0-9]{4})-([0-9a-f]{40})\.pem$`)

// Ring is the lineage of one key. It implements node.KeyStore, and but for
// Note is not safe for concurrent use.
type Ring struct {
	dir     datadir.Dir
	lineage string
	stored  []*identity.PrivateKey
	next    int
}

// Open reads the lineage to which a key belongs.
func Open(dir datadir.Dir, key identity.PublicKey) (*Ring, error) {
	hash := key.Account().String()
	r := &Ring{dir: dir, lineage: hash[:8]}
	entries, err := os.ReadDir(dir.KeysDir())
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return nil, fmt.Errorf("can't read the earlier and later keys: %w", err)
	}
	for _, entry := range entries {
		if parts := fileName.FindStringSubmatch(entry.Name()); parts != nil && parts[3] == hash {
			r.lineage = parts[1]
		}
	}
	for _, entry := range entries {
		parts := fileName.FindStringSubmatch(entry.Name())
		if parts == nil || parts[1] != r.lineage {
			continue
		}
		stored, err := wallet.Load(filepath.Join(dir.KeysDir(), entry.Name()))
		if err != nil {
			return nil, err
		}
		place, _ := strconv.Atoi(parts[2]) // four digits
		r.stored, r.next = append(r.stored, stored), place+1
	}
	return r, nil
}

// Keys lists the lineage, oldest first. It is empty until a successor is made.
func (r *Ring) Keys() []*identity.PrivateKey { return slices.Clone(r.stored) }

// Keep adds a key to the end of the lineage, unless it is in it.
func (r *Ring) Keep(key *identity.PrivateKey) error {
	if slices.ContainsFunc(r.stored, func(k *identity.PrivateKey) bool { return k.Public() == key.Public() }) {
		return nil
	}
	if r.next >= MaxKeys {
		return fmt.Errorf("%s holds the limit of %d keys; move it away while the node is stopped, and keep it", r.dir.KeysDir(), MaxKeys)
	}
	if err := os.MkdirAll(r.dir.KeysDir(), 0o700); err != nil {
		return err
	}
	if err := textfile.SyncDir(string(r.dir)); err != nil {
		return err
	}
	name := fmt.Sprintf("%s-%04d-%s.pem", r.lineage, r.next, key.Public().Account())
	if _, err := wallet.Import(filepath.Join(r.dir.KeysDir(), name), key); err != nil {
		return err
	}
	r.stored, r.next = append(r.stored, key), r.next+1
	return nil
}

// Use makes a key the folder's key. Whatever key it replaces is kept first.
func (r *Ring) Use(key *identity.PrivateKey) error {
	replaced, err := wallet.Load(r.dir.KeyFile())
	if err == nil {
		err = r.Keep(replaced)
	}
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	text, err := key.MarshalPEM()
	if err != nil {
		return err
	}
	return textfile.WriteAtomic(r.dir.KeyFile(), text, 0o600)
}
