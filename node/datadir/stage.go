package datadir

import (
	"errors"
	"fmt"
	"io/fs"
	"os"

	"github.com/repute-net/repute/chain/textfile"
)

// A folder may be a mount point, which no rename can replace. So new contents
// are made inside it, under one name, and count from when they get the other.
const (
	stagingName   = "restore.partial"
	committedName = "restore.complete"
)

// Stage returns an empty folder whose contents Commit will move into d. The
// caller holds the lock, and removes the folder if it gives up.
func (d Dir) Stage() (Dir, error) {
	stage := d.join(stagingName)
	return Dir(stage), os.Mkdir(stage, 0o700)
}

// Commit moves all that was staged into d. After a crash, whoever next takes
// the lock finds all of it or none.
func (d Dir) Commit() error {
	if err := textfile.SyncDir(d.join(stagingName)); err != nil {
		return err
	}
	if err := os.Rename(d.join(stagingName), d.join(committedName)); err != nil {
		return err
	}
	if err := textfile.SyncDir(string(d)); err != nil {
		return err
	}
	return d.settle()
}

// settle drops what was only staged, and moves in what was committed.
func (d Dir) settle() error {
	if err := os.RemoveAll(d.join(stagingName)); err != nil {
		return err
	}
	committed := Dir(d.join(committedName))
	entries, err := os.ReadDir(string(committed))
	if errors.Is(err, fs.ErrNotExist) {
		return nil
	}
	if err != nil {
		return err
	}
	if exists(committed.KeyFile()) && exists(d.KeyFile()) {
		return fmt.Errorf("%s and %s each hold a key; move one of them away", d, committed)
	}
	for _, entry := range entries {
		if err := os.Rename(committed.join(entry.Name()), d.join(entry.Name())); err != nil {
			return err
		}
	}
	if err := textfile.SyncDir(string(d)); err != nil {
		return err
	}
	return os.Remove(string(committed))
}

func exists(path string) bool {
	_, err := os.Lstat(path)
	return err == nil
}
