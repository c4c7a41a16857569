package daemon

import (
	"fmt"

	"github.com/repute-net/repute/node/config"
	"github.com/repute-net/repute/store"
)

// archiveKey marks a database whose blocks are all to be kept. It is a local
// record, so that a backup carries it.
const archiveKey = "daemon/archive"

// keepsArchive remembers the owner's last word on --archive. Pruning can't be
// undone, so a forgotten flag must not start it.
func keepsArchive(s config.Settings, local *store.Local) (archive bool, err error) {
	marker, err := local.Get([]byte(archiveKey))
	switch {
	case err != nil:
	case s.Archive && marker == nil:
		err = local.Put([]byte(archiveKey), []byte{1})
	case s.EndArchive && marker != nil:
		err = local.Delete([]byte(archiveKey))
	}
	if err != nil {
		return false, fmt.Errorf("remembering whether this node is an archive: %w", err)
	}
	return s.Archive || marker != nil && !s.EndArchive, nil
}
