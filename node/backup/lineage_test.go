package backup

import (
	"bytes"
	"testing"

	"github.com/repute-net/repute/chain/forge"
	"github.com/repute-net/repute/node/datadir"
	"github.com/repute-net/repute/node/keyring"
)

func TestABackupHoldsTheKeyThatWasMadeToFollow(t *testing.T) {
	source, _ := sample(t)
	present, next := forge.Key(1), forge.Key(2)
	ring, err := keyring.Open(source.Dir, present.Public())
	must(t, err)
	must(t, ring.Keep(present))
	must(t, ring.Keep(next))
	var file bytes.Buffer
	must(t, source.Write(t.Context(), &file))
	dir := datadir.Dir(t.TempDir())
	must(t, restore(t, dir, file.Bytes(), ""))
	ring, err = keyring.Open(dir, present.Public())
	must(t, err)
	if keys := ring.Keys(); len(keys) != 2 || keys[1].Public() != next.Public() {
		t.Errorf("the restored folder has %d keys, or the wrong successor", len(keys))
	}
}
