package format1

import (
	"bytes"
	"encoding/pem"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/repute-net/repute/node/datadir"
	"github.com/repute-net/repute/store"
)

const upgrade = "upgrade repute"

func replaced(t *testing.T, raw []byte, old, with string) []byte {
	t.Helper()
	if !bytes.Contains(raw, []byte(old)) {
		t.Fatalf("the fixture lacks %q", old)
	}
	return bytes.Replace(raw, []byte(old), []byte(with), 1)
}

func withNewBlock(key []byte) []byte {
	return slices.Concat(key, pem.EncodeToMemory(&pem.Block{Type: "REPUTE SECRET 2", Bytes: []byte("more")}))
}

func withDatabase(t *testing.T, dir datadir.Dir, use func(store.Backend) error) {
	t.Helper()
	backend, err := store.OpenDisk(dir.ChainDir(), nil)
	must(t, err)
	defer func() { must(t, backend.Close()) }()
	must(t, use(backend))
}

// contents lists a folder's files, and the database by its records, since
// merely opening that rearranges its files.
func contents(t *testing.T, dir datadir.Dir) map[string]string {
	t.Helper()
	all := map[string]string{}
	must(t, filepath.WalkDir(string(dir), func(path string, entry fs.DirEntry, err error) error {
		if path == dir.ChainDir() {
			return fs.SkipDir
		}
		if err == nil && !entry.IsDir() {
			all[path] = string(read(t, path))
		}
		return err
	}))
	withDatabase(t, dir, func(backend store.Backend) error {
		view := backend.View()
		defer view.Close()
		return view.Scan(nil, nil, func(key, value []byte) (bool, error) {
			all["record "+string(key)] = string(value)
			return true, nil
		})
	})
	return all
}

func TestAFolderOfANewerFormatIsRefusedAndLeftAsItIs(t *testing.T) {
	t.Parallel()
	inGenesis := func(old, with string) func(*testing.T, datadir.Dir) {
		return func(t *testing.T, dir datadir.Dir) {
			write(t, dir.GenesisFile(), replaced(t, read(t, dir.GenesisFile()), old, with))
		}
	}
	for name, c := range map[string]struct {
		renew func(*testing.T, datadir.Dir)
		cause string
	}{
		"database": {func(t *testing.T, dir datadir.Dir) {
			withDatabase(t, dir, func(b store.Backend) error {
				return b.Write([]store.Change{{Key: []byte("mformat"), Value: []byte{0, 0, 0, 99}}}, true)
			})
		}, "newer release of repute (format 99"},
		"genesis":   {inGenesis(`"format": 1`, `"format": 99`), "genesis has format 99"},
		"parameter": {inGenesis(`"params": {`, `"params": {"novel_seconds": 5,`), `unknown field "novel_seconds"`},
		"key": {func(t *testing.T, dir datadir.Dir) {
			write(t, dir.KeyFile(), withNewBlock(read(t, dir.KeyFile())))
		}, "REPUTE SECRET 2"},
	} {
		t.Run(name, func(t *testing.T) {
			dir := frozenFolder(t)
			must(t, os.RemoveAll(dir.PeersFile()))
			c.renew(t, dir)
			before := contents(t, dir)
			for _, r := range []result{runToEnd(t, dir), on(t, dir, "backup", "--out", filepath.Join(t.TempDir(), "out"))} {
				if r.fails(c.cause, upgrade); strings.Contains(r.stderr, "damaged") {
					t.Errorf("it is called damaged: %s", r.stderr)
				}
			}
			if !maps.Equal(contents(t, dir), before) {
				t.Error("the folder changed")
			}
		})
	}
}

func TestAFileOfANewerFormatIsRefusedAndNothingIsMadeOfIt(t *testing.T) {
	t.Parallel()
	dir := newFolder(t)
	backup := replaced(t, gunzip(t, backupFile), "repute-backup\n\x00\x01", "repute-backup\n\x00\x63")
	on(t, dir, "restore", tempFile(t, backup)).fails("backup has format 99", upgrade)
	on(t, dir, "key", "import", tempFile(t, withNewBlock(read(t, fixture("p256.pem"))))).fails("REPUTE SECRET 2", upgrade)
	genesis := replaced(t, read(t, fixture(genesisFile)), `"format": 1`, `"format": 99`)
	runToEnd(t, dir, "--network", tempFile(t, genesis)).fails("genesis has format 99", upgrade)
	for _, path := range []string{dir.KeyFile(), dir.GenesisFile(), dir.ChainDir()} {
		if _, err := os.Stat(path); err == nil {
			t.Errorf("%s was made", path)
		}
	}

	bundle := replaced(t, read(t, fixture(bundleFile)), "repute-identity-bundle/1", "repute-identity-bundle/99")
	repute(t, "verify", tempFile(t, bundle), "--network", fixture(genesisFile)).fails("repute-identity-bundle/99", "repute-identity-bundle/1")
}
