package format1

import (
	"reflect"
	"testing"

	"github.com/repute-net/repute/node/datadir"
)

// opensWhole runs a node in the folder, and asks it all that the first release was asked.
func opensWhole(t *testing.T, dir datadir.Dir, want expected) {
	t.Helper()
	on(t, dir, "chain", "verify", "--json").succeeds(want.Holdings.Head, want.Holdings.StateRoot)
	if got := keyOf(t, dir); got != want.Keys[exportFile] {
		t.Errorf("the key is %+v, and was %+v", got, want.Keys[exportFile])
	}
	if got := holdingsOf(t, startAlone(t, dir), want.Site, want.NoteCID); !reflect.DeepEqual(got, want.Holdings) {
		t.Errorf("the node holds\n%+v\nand held\n%+v", got, want.Holdings)
	}
}

func TestTheDataFolderOpensWhole(t *testing.T) {
	t.Parallel()
	opensWhole(t, frozenFolder(t), frozen(t))
}

func TestTheBackupsRestoreWhole(t *testing.T) {
	t.Parallel()
	want, dir := frozen(t), newFolder(t)
	plain := on(t, dir, "restore", tempFile(t, gunzip(t, backupFile)))
	sealed := on(t, newFolder(t), "restore", fixture(sealedFile), "--passphrase-file", fixture(phraseFile))
	if plain.status != 0 && want.wasAheadAt(plain.began) {
		// A restore takes no block from the future, and only reading the file finds one.
		plain.fails("check the clock")
		return
	}
	plain.succeeds()
	sealed.succeeds(want.Holdings.DID)
	opensWhole(t, dir, want)
}

func TestEveryKeyFileOpensWithItsSecret(t *testing.T) {
	t.Parallel()
	for name, want := range frozen(t).Keys {
		dir := newFolder(t)
		on(t, dir, "key", "import", fixture(name), "--passphrase-file", fixture(phraseFile)).succeeds()
		if got := keyOf(t, dir); got != want {
			t.Errorf("%s holds %+v, and held %+v", name, got, want)
		}
	}
}

func TestTheBundleStillVerifies(t *testing.T) {
	t.Parallel()
	want := frozen(t)
	verified := repute(t, "verify", fixture(bundleFile), "--network", fixture(genesisFile), "--max-age", "100000d", "--id", want.Keys["ed25519.pem"].DID)
	if verified.status != 0 && want.wasAheadAt(verified.began) {
		must(t, verified.differs(3, "clock"))
		return
	}
	verified.succeeds()
}
