package format1

import (
	"archive/tar"
	"bytes"
	"compress/gzip"
	"encoding/binary"
	"encoding/json"
	"errors"
	"io"
	"os"
	"path/filepath"
	"testing"
	"time"

	"github.com/repute-net/repute/chain"
	"github.com/repute-net/repute/chain/event"
	"github.com/repute-net/repute/node/datadir"
)

// The files in testdata.
const (
	genesisFile  = "genesis.json"
	chainFile    = "chain.gz" // each block from height 1, after its length in 4 bytes
	folderFile   = "folder.tar.gz"
	backupFile   = "node.backup.gz"
	sealedFile   = "node.backup.age"
	exportFile   = "key.age"
	bundleFile   = "bundle.json"
	phraseFile   = "passphrase.txt" // opens sealedFile and exportFile
	expectedFile = "expected.json"
)

// expected is what the release that made the fixtures said about them. It has
// types of its own, so that no change of the API can loosen a comparison.
type expected struct {
	OpenNetwork string
	// HeadTime is in Unix milliseconds.
	HeadTime    int64
	Events      map[event.Type]int
	Checkpoints []checkpoint
	Keys        map[string]keyFacts
	Site        site
	NoteCID     string
	Holdings    holdings
}

type checkpoint struct {
	Height, LogSize                                                uint64
	Block, StateRoot, LogRoot, ScoresRoot, AnonRoot, Ruleset, Next string
}

type keyFacts struct{ DID, Secret string }

func fixture(name string) string { return filepath.Join("testdata", name) }

func read(t *testing.T, path string) []byte {
	t.Helper()
	raw, err := os.ReadFile(path)
	must(t, err)
	return raw
}

func write(t *testing.T, path string, content []byte) string {
	t.Helper()
	must(t, os.WriteFile(path, content, 0o600))
	return path
}

func tempFile(t *testing.T, content []byte) string {
	t.Helper()
	return write(t, filepath.Join(t.TempDir(), "file"), content)
}

func newFolder(t *testing.T) datadir.Dir { return datadir.Dir(filepath.Join(t.TempDir(), "node")) }

func frozen(t *testing.T) (e expected) {
	t.Helper()
	decoder := json.NewDecoder(bytes.NewReader(read(t, fixture(expectedFile))))
	decoder.DisallowUnknownFields()
	must(t, decoder.Decode(&e))
	return e
}

// wasAheadAt tells of a machine whose clock is set before the last block.
func (e expected) wasAheadAt(clock time.Time) bool { return clock.UnixMilli() < e.HeadTime }

func gunzip(t *testing.T, name string) []byte {
	t.Helper()
	r, err := gzip.NewReader(bytes.NewReader(read(t, fixture(name))))
	must(t, err)
	raw, err := io.ReadAll(r)
	must(t, err)
	return raw
}

func frozenBlocks(t *testing.T) (blocks []*chain.Block) {
	t.Helper()
	for rest := gunzip(t, chainFile); len(rest) > 0; {
		end := 4 + binary.BigEndian.Uint32(rest)
		block, err := chain.DecodeBlock(rest[4:end])
		must(t, err)
		blocks, rest = append(blocks, block), rest[end:]
	}
	return blocks
}

// frozenFolder returns a copy of the data folder.
func frozenFolder(t *testing.T) datadir.Dir {
	t.Helper()
	dir := newFolder(t)
	archive := tar.NewReader(bytes.NewReader(gunzip(t, folderFile)))
	for {
		entry, err := archive.Next()
		if errors.Is(err, io.EOF) {
			return dir
		}
		must(t, err)
		if entry.Typeflag != tar.TypeReg {
			continue
		}
		content, err := io.ReadAll(archive)
		must(t, err)
		path := filepath.Join(string(dir), entry.Name)
		must(t, os.MkdirAll(filepath.Dir(path), 0o700))
		write(t, path, content)
	}
}

func countEvents(t *testing.T, blocks []*chain.Block) map[event.Type]int {
	t.Helper()
	counts := map[event.Type]int{}
	for _, block := range blocks {
		for _, raw := range block.Events {
			e, err := event.Decode(raw)
			must(t, err)
			counts[e.Type]++
		}
	}
	return counts
}
