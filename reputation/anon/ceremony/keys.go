package ceremony

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/repute-net/repute/chain/textfile"
	"github.com/repute-net/repute/reputation/anon/zk"
)

// The files that hold a setup's two blobs.
const (
	keysFile       = "keys.json"
	provingKeyFile = "proving.key"
)

// errMisfit says that a file can't be what its name promises.
var errMisfit = errors.New("is not a regular file of the right size")

// readFile reads a stranger's file, byte for byte. It looks first, because
// opening a pipe would wait for ever.
func readFile(path string, limit int) ([]byte, error) {
	info, err := os.Stat(path)
	if err != nil {
		return nil, err
	}
	if !info.Mode().IsRegular() || info.Size() > int64(limit) {
		return nil, fmt.Errorf("%s %w, at most %d bytes", path, errMisfit, limit)
	}
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	return io.ReadAll(io.LimitReader(file, int64(limit)))
}

// ReadKeys reads the two blobs in a folder, and does not judge them.
func ReadKeys(dir string) (setup zk.Setup, err error) {
	if setup.Keys, err = readFile(filepath.Join(dir, keysFile), zk.MaxKeysBytes); err == nil {
		setup.ProvingKey, err = readFile(filepath.Join(dir, provingKeyFile), zk.MaxProvingKeyBytes)
	}
	return setup, err
}

// WriteKeys puts the two blobs in a folder. It never replaces other keys, and
// can be repeated after a failure.
func WriteKeys(dir string, setup zk.Setup) error {
	if err := os.MkdirAll(dir, 0o755); err != nil {
		return err
	}
	if err := ensureFile(filepath.Join(dir, provingKeyFile), setup.ProvingKey); err != nil {
		return err
	}
	return ensureFile(filepath.Join(dir, keysFile), setup.Keys)
}

func ensureFile(path string, data []byte) error {
	err := textfile.Create(path, data, 0o644)
	if !errors.Is(err, fs.ErrExist) {
		return err
	}
	if held, err := readFile(path, len(data)); err != nil || !bytes.Equal(held, data) {
		return fmt.Errorf("%s exists and holds other keys; move it away first", path)
	}
	return nil
}

// CheckUnused refuses a folder that holds keys or the start of a transcript.
func CheckUnused(dir string) error {
	for _, name := range []string{stepFile(0), stepFile(1), keysFile, provingKeyFile} {
		if _, err := os.Lstat(filepath.Join(dir, name)); err == nil {
			return fmt.Errorf("%s already holds %s; name a new folder", dir, name)
		}
	}
	return nil
}

func stepFile(number int) string { return fmt.Sprintf("%03d.step", number) }
