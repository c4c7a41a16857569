package backup

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/repute-net/repute/chain/textfile"
)

// CheckName fails if path is taken, so that a caller can ask before it prompts
// for a passphrase.
func CheckName(path string) error {
	if _, err := os.Lstat(path); err == nil {
		return fmt.Errorf("%s: %w, and a backup never replaces one; give --out another name", path, fs.ErrExist)
	}
	return nil
}

// CreateFile makes a file for its owner alone, of what fill writes. The name
// appears only once the file is whole and on disk, and never replaces another.
func CreateFile(path string, fill func(io.Writer) error) error {
	var began bool
	var failed error
	err := textfile.CreateFrom(path, ".repute-backup-*.tmp", func(w io.Writer) error {
		began, failed = true, fill(w)
		return failed
	})
	switch {
	case !began:
		return fmt.Errorf("can't write in %s: %w", filepath.Dir(path), errors.Unwrap(err))
	case failed != nil:
		return failed // The node or its chain may be at fault, and not the file.
	case errors.Is(err, fs.ErrExist):
		return cmp.Or(CheckName(path), err)
	}
	return err
}
