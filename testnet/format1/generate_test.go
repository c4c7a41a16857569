//go:build long

package format1

import (
	"archive/tar"
	"bytes"
	"compress/gzip"
	"encoding/binary"
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/repute-net/repute/chain"
	"github.com/repute-net/repute/chain/event"
	"github.com/repute-net/repute/node/datadir"
	"github.com/repute-net/repute/node/stopped"
)

// TestGenerate replaces testdata, and leaves it alone if anything fails. Once a
// release has been made from the fixtures, new ones would prove nothing.
func TestGenerate(t *testing.T) {
	if os.Getenv("REPUTE_FREEZE") == "" {
		t.Skip("`make fixtures` runs this")
	}
	w := found(t)
	for _, story := range []func(){w.equivocate, w.admit, w.report, w.pools, w.web, w.credentials, w.govern, w.custody, w.furnish} {
		story()
		w.noteCheckpoint()
	}
	w.awaitUnasked()
	w.finish()

	out := t.TempDir()
	w.save(out)
	must(t, os.RemoveAll("testdata"))
	must(t, os.CopyFS("testdata", os.DirFS(out)))
}

func (w *world) noteCheckpoint() {
	c, err := finalCheckpoint(w.t, w.ann.Process)
	if err == nil && !slices.Contains(w.expected.Checkpoints, c) {
		w.expected.Checkpoints = append(w.expected.Checkpoints, c)
	}
	w.t.Logf("Block %d is final at %d.", c.Height, w.ann.height())
}

// awaitUnasked waits for the events that nodes send by themselves.
func (w *world) awaitUnasked() {
	missing := map[event.Type]bool{"rep_challenge": true, "reputation_mine": true, "reputation_ignore": true, "committee_ticket": true, "jury_ticket": true}
	var seen uint64
	eventually(w.t, "events that no command sends", func() error {
		for head := w.ann.height(); seen < head; seen++ {
			block, err := w.ann.Client.Block(w.t.Context(), fmt.Sprint(seen+1))
			must(w.t, err)
			for _, raw := range block.Events {
				var e struct{ Type event.Type }
				must(w.t, json.Unmarshal(raw, &e))
				delete(missing, e.Type)
			}
		}
		if len(missing) > 0 {
			return fmt.Errorf("the chain lacks %v", missing)
		}
		return nil
	})
}

// finish makes all of it final.
func (w *world) finish() {
	w.cat.does("committee", "leave")
	last := w.ann.height()
	eventually(w.t, "the last act to be final", func() error {
		c, err := finalCheckpoint(w.t, w.ann.Process)
		if err == nil && c.Height < last {
			return fmt.Errorf("block %d is final, and it is in %d", c.Height, last)
		}
		return err
	})
	w.noteCheckpoint()
}

func (w *world) save(out string) {
	t, e, home := w.t, &w.expected, w.ann.dir
	path := func(name string) string { return filepath.Join(out, name) }
	w.ann.does("bundle", w.ben.did, "--out", path(bundleFile))
	for _, p := range slices.Backward(w.peers) {
		must(t, p.Stop(t.Context()))
	}
	must(t, os.Remove(w.ann.OutputFile()))
	write(t, path(genesisFile), read(t, w.genesis))

	var folder bytes.Buffer
	archive := tar.NewWriter(&folder)
	must(t, archive.AddFS(os.DirFS(string(home))))
	must(t, archive.Close())
	write(t, path(folderFile), gzipped(t, folder.Bytes()))

	phrase := write(t, path(phraseFile), []byte("a passphrase for public test keys\n"))
	plain := filepath.Join(t.TempDir(), "node.backup")
	on(t, home, "backup", "--out", plain).succeeds()
	write(t, path(backupFile), gzipped(t, read(t, plain)))
	on(t, home, "backup", "--out", path(sealedFile), "--passphrase-file", phrase).succeeds()
	on(t, home, "key", "export", "--out", path(exportFile), "--passphrase-file", phrase).succeeds()
	e.Keys = map[string]keyFacts{exportFile: keyOf(t, home)}
	for name, dir := range map[string]datadir.Dir{"p256.pem": w.cat.dir, "ed25519.pem": w.ben.dir, "ml-dsa-65.pem": w.heir.dir, "carried.pem": home} {
		write(t, path(name), read(t, dir.KeyFile()))
		e.Keys[name] = keyOf(t, dir)
	}

	blocks := storedBlocks(t, home)
	var encoded []byte
	for _, block := range blocks {
		raw := block.Encode()
		encoded = append(binary.BigEndian.AppendUint32(encoded, uint32(len(raw))), raw...)
	}
	write(t, path(chainFile), gzipped(t, encoded))
	e.Events, e.HeadTime = countEvents(t, blocks), blocks[len(blocks)-1].Header.Time

	e.Holdings = holdingsOf(t, startAlone(t, home), e.Site, e.NoteCID)
	if e.Holdings.Sub != w.firstSub {
		t.Fatalf("the sub changed from %s to %s", w.firstSub, e.Holdings.Sub)
	}
	open, err := start(t, newFolder(t), "--network", "open", "--no-register", "--no-mine").Client.Status(t.Context())
	must(t, err)
	e.OpenNetwork = open.Network
	text, err := json.MarshalIndent(e, "", "  ")
	must(t, err)
	write(t, path(expectedFile), append(text, '\n'))
	write(t, path(".gitattributes"), []byte("* -text\n"))
}

func storedBlocks(t *testing.T, dir datadir.Dir) (blocks []*chain.Block) {
	folder, err := stopped.Open(dir)
	must(t, err)
	defer func() { must(t, folder.Close()) }()
	view := folder.Chain.View()
	defer view.Close()
	for height := range view.Head().Header.Height {
		block, err := view.BlockAt(height + 1)
		must(t, err)
		blocks = append(blocks, block)
	}
	return blocks
}

func gzipped(t *testing.T, raw []byte) []byte {
	var packed bytes.Buffer
	w := gzip.NewWriter(&packed)
	_, err := w.Write(raw)
	must(t, err)
	must(t, w.Close())
	return packed.Bytes()
}
