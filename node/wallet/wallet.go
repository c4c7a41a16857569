// Package wallet keeps an identity's private key in a file, and backs it up.
// A lost key is a lost identity, so nothing here ever replaces a file.
package wallet

import (
	"bytes"
	"errors"
	"fmt"
	"io/fs"

	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/chain/textfile"
)

// maxFileBytes is the limit on key files and backups.
const maxFileBytes = 64 << 10

// Load reads a key file. A missing one matches fs.ErrNotExist.
func Load(path string) (*identity.PrivateKey, error) {
	text, err := textfile.Read(path, maxFileBytes)
	if _, unreachable := errors.AsType[*fs.PathError](err); unreachable {
		return nil, fmt.Errorf("can't read the key file: %w", err)
	}
	var key *identity.PrivateKey
	if err == nil {
		key, err = parse(trimLines(text))
	}
	if errors.Is(err, errNewerFormat) {
		return nil, fmt.Errorf("the key file %s was left as it is: %w", path, err)
	}
	if err != nil {
		return nil, fmt.Errorf("the key file %s is damaged (%w) and was left as it is; move it away, then restore a backup with `repute key import`", path, err)
	}
	return key, nil
}

// Create writes a new key to path. If a file is there, the error matches
// fs.ErrExist.
func Create(path string, t identity.KeyType) (*identity.PrivateKey, error) {
	key, err := identity.Generate(t)
	if err != nil {
		return nil, err
	}
	if err := save(path, key); err != nil {
		return nil, err
	}
	return key, nil
}

// LoadOrCreate reads the key at path, or makes a P-256 key if no file is
// there. Callers that race all get the same key.
func LoadOrCreate(path string) (key *identity.PrivateKey, created bool, err error) {
	if key, err = Load(path); !errors.Is(err, fs.ErrNotExist) {
		return key, false, err
	}
	if key, err = Create(path, identity.P256); !errors.Is(err, fs.ErrExist) {
		return key, err == nil, err
	}
	key, err = Load(path)
	return key, false, err
}

// Import writes key to path. If that very key is there already, it reports
// false; anything else that is there is an error.
func Import(path string, key *identity.PrivateKey) (created bool, err error) {
	if err = save(path, key); !errors.Is(err, fs.ErrExist) {
		return err == nil, err
	}
	held, err := Load(path)
	if err != nil {
		return false, err
	}
	if held.Public() != key.Public() {
		return false, fmt.Errorf("%s already holds another key, %s; import into a new folder with --data, or move that file away first", path, held.Public())
	}
	if held.Secret() != key.Secret() {
		return false, fmt.Errorf("%s already holds this key, but with another secret for anonymous proofs; import into a new folder with --data, or move that file away first", path)
	}
	return false, nil
}

func save(path string, key *identity.PrivateKey) error {
	text, err := key.MarshalPEM()
	if err != nil {
		return err
	}
	return textfile.Create(path, text, 0o600)
}

// trimLines drops the indentation and blank lines that pasting adds, which
// neither PEM nor age's armor allows.
func trimLines(text []byte) []byte {
	var out []byte
	for line := range bytes.Lines(text) {
		if line = bytes.TrimSpace(line); len(line) > 0 {
			out = append(append(out, line...), '\n')
		}
	}
	return out
}
