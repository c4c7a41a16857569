package daemon

import (
	"fmt"

	"github.com/repute-net/repute/store"
)

// lasting is a switch that keeps the owner's last word on it. It is a local
// record, so that a backup carries it.
type lasting string

const (
	// Pruning can't be undone, so a forgotten flag must not start it.
	archiveSwitch lasting = "archive"
	// Nor must one make a small machine fetch the chain, mine and claim presence.
	lightSwitch lasting = "light"
)

func (r lasting) key() []byte { return []byte("daemon/" + r) }

// read returns the switch's position, given whether this start turns it on or off.
func (r lasting) read(local *store.Local, on, off bool) (bool, error) {
	marker, err := local.Get(r.key())
	if err != nil {
		return false, fmt.Errorf("reading whether --%s was given before: %w", r, err)
	}
	return on || marker != nil && !off, nil
}

// write keeps the position for later starts.
func (r lasting) write(local *store.Local, on bool) error {
	marker, err := local.Get(r.key())
	switch {
	case err != nil:
	case on && marker == nil:
		err = local.Put(r.key(), []byte{1})
	case !on && marker != nil:
		err = local.Delete(r.key())
	}
	if err != nil {
		return fmt.Errorf("remembering --%s: %w", r, err)
	}
	return nil
}

// recallSwitches fills in what this start leaves unsaid.
func (d *Daemon) recallSwitches() (err error) {
	s, local := &d.settings, d.db.Local()
	if s.Light, err = lightSwitch.read(local, s.Light, s.EndLight || s.Archive); err != nil {
		return err
	}
	s.Archive, err = archiveSwitch.read(local, s.Archive, s.EndArchive)
	return err
}

func (d *Daemon) rememberSwitches() error {
	if err := lightSwitch.write(d.db.Local(), d.settings.Light); err != nil {
		return err
	}
	return archiveSwitch.write(d.db.Local(), d.settings.Archive)
}
