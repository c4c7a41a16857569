package textfile

import (
	"cmp"
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
)

const tempPattern = ".repute-*.tmp"

// WriteAtomic puts data at path, replacing any file there. When it returns
// nil, the file survives a loss of power.
func WriteAtomic(path string, data []byte, mode os.FileMode) error {
	return write(path, tempPattern, filler(data, mode), os.Rename)
}

// Create is WriteAtomic, except that it never replaces a file: of any number
// of racing callers one succeeds, and the rest get fs.ErrExist.
func Create(path string, data []byte, mode os.FileMode) error {
	return write(path, tempPattern, filler(data, mode), link)
}

// CreateFrom is Create for contents too large to hold, in a file for its owner
// alone. Until the file is whole it has a name that os.CreateTemp makes of pattern.
func CreateFrom(path, pattern string, fill func(io.Writer) error) error {
	return write(path, pattern, func(file *os.File) error { return fill(file) }, link)
}

func link(temp, path string) error {
	err := os.Link(temp, path)
	if err == nil || errors.Is(err, fs.ErrExist) {
		return err
	}
	return claimAndRename(temp, path)
}

// claimAndRename serves file systems without hard links, such as a USB
// stick's. A crash between its steps leaves an empty file.
func claimAndRename(temp, path string) error {
	claim, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o600)
	if err != nil {
		return err
	}
	if err = claim.Close(); err == nil {
		err = os.Rename(temp, path)
	}
	if err != nil {
		os.Remove(path)
	}
	return err
}

func write(path, pattern string, fill func(*os.File) error, publish func(temp, path string) error) error {
	dir := filepath.Dir(path)
	temp, err := os.CreateTemp(dir, pattern)
	if err != nil {
		return writeError(path, err)
	}
	if err = fill(temp); err == nil {
		err = temp.Sync()
	}
	if err = cmp.Or(err, temp.Close()); err == nil {
		err = publish(temp.Name(), path)
	}
	os.Remove(temp.Name())
	if err == nil {
		err = SyncDir(dir)
	}
	return writeError(path, err)
}

func filler(data []byte, mode os.FileMode) func(*os.File) error {
	return func(file *os.File) error {
		if err := file.Chmod(mode); err != nil {
			return err
		}
		_, err := file.Write(data)
		return err
	}
}

// SyncDir makes the names in a folder survive a loss of power.
func SyncDir(dir string) error {
	if runtime.GOOS == "windows" {
		return nil // Windows can't sync a folder.
	}
	folder, err := os.Open(filepath.Clean(dir))
	if err != nil {
		return err
	}
	defer folder.Close()
	if err := folder.Sync(); !errors.Is(err, errors.ErrUnsupported) {
		return err
	}
	return nil
}

// writeError blames the file that was asked for, not the temporary one.
func writeError(path string, err error) error {
	if err == nil {
		return nil
	}
	if cause := errors.Unwrap(err); cause != nil {
		err = cause
	}
	return &fs.PathError{Op: "write", Path: path, Err: err}
}
