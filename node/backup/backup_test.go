package backup

import (
	"bytes"
	"encoding/binary"
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"filippo.io/age"

	"github.com/repute-net/repute/chain"
	"github.com/repute-net/repute/chain/forge"
	"github.com/repute-net/repute/node/datadir"
	"github.com/repute-net/repute/node/stopped"
	"github.com/repute-net/repute/node/wallet"
	"github.com/repute-net/repute/p2p"
	"github.com/repute-net/repute/reputation"
	"github.com/repute-net/repute/store"
)

func must(tb testing.TB, err error) {
	tb.Helper()
	if err != nil {
		tb.Fatal(err)
	}
}

// sample returns a node with three blocks and a local record, and its backup.
func sample(tb testing.TB) (Source, []byte) {
	g := forge.Genesis(tb)
	s := Source{Dir: datadir.Dir(tb.TempDir())}
	_, err := wallet.Import(s.Dir.KeyFile(), forge.Key(1))
	must(tb, err)
	_, err = p2p.LoadHostKey(s.Dir.HostKeyFile())
	must(tb, err)
	must(tb, os.WriteFile(s.Dir.ConfigFile(), []byte("no-mine = true\n"), 0o600))
	s.DB, err = store.OpenBackend(store.NewMemory(), g.ID())
	must(tb, err)
	must(tb, s.DB.Local().Put([]byte("intent"), []byte("unsent")))
	s.Chain, err = chain.Open(s.DB, g, reputation.NewRules(g), nil)
	must(tb, err)
	for i := range int64(3) {
		forge.Mine(tb, s.Chain, time.UnixMilli(g.Time+1000*(i+1)))
	}
	var file bytes.Buffer
	must(tb, s.Write(tb.Context(), &file))
	return s, file.Bytes()
}

func restore(t *testing.T, dir datadir.Dir, file []byte, passphrase string) error {
	_, err := Restore(t.Context(), dir, bytes.NewReader(file), func() (string, error) { return passphrase, nil })
	return err
}

// refused checks that a restore fails, and leaves nothing but the lock file.
func refused(t *testing.T, file []byte, passphrase, want string) {
	t.Helper()
	dir := t.TempDir()
	err := restore(t, datadir.Dir(dir), file, passphrase)
	if left, _ := os.ReadDir(dir); err == nil || !strings.Contains(err.Error(), want) || len(left) != 1 {
		t.Errorf("got %v, want %q; the folder holds %v", err, want, left)
	}
}

type record struct {
	kind    kind
	payload []byte
}

// rewrite returns a backup with other records, and checksums that fit them.
func rewrite(tb testing.TB, file []byte, change func([]record) []record) []byte {
	d, err := newDecoder(bytes.NewReader(file))
	must(tb, err)
	var records []record
	must(tb, d.each(func(k kind, payload []byte) error {
		records = append(records, record{k, payload})
		return nil
	}))
	var out bytes.Buffer
	e := newEncoder(&out)
	for _, r := range change(records) {
		head := binary.BigEndian.AppendUint32([]byte{byte(r.kind)}, uint32(len(r.payload)))
		must(tb, e.write(binary.BigEndian.AppendUint32(slices.Concat(head, r.payload), recordCRC(head, r.payload))))
	}
	e.last = blockKind
	must(tb, e.end())
	return out.Bytes()
}

func TestARestoredFolderEqualsItsSource(t *testing.T) {
	source, file := sample(t)
	dir := datadir.Dir(filepath.Join(t.TempDir(), "new"))
	must(t, restore(t, dir, file, ""))
	folder, err := stopped.Open(dir)
	must(t, err)
	defer folder.Close()
	if intent, _ := folder.DB.Local().Get([]byte("intent")); folder.Chain.Head() != source.Chain.Head() || string(intent) != "unsent" {
		t.Errorf("the head is %+v, and the local record %q", folder.Chain.Head(), intent)
	}
	for _, k := range []kind{keyKind, hostKeyKind, configKind} {
		want, _ := os.ReadFile(pathOf(source.Dir, k))
		if got, err := os.ReadFile(pathOf(dir, k)); err != nil || !bytes.Equal(got, want) {
			t.Errorf("the %s differs: %v", kinds[k].name, err)
		}
	}
}

func TestEveryCutAndEveryChangedByteIsNoticed(t *testing.T) {
	_, file := sample(t)
	for i := range file {
		if _, err := Copy(io.Discard, bytes.NewReader(file[:i])); !errors.Is(err, ErrTruncated) {
			t.Fatalf("cut at %d: %v", i, err)
		}
		altered := bytes.Clone(file)
		altered[i] ^= 1
		if _, err := Copy(io.Discard, bytes.NewReader(altered)); err == nil {
			t.Fatalf("a change of byte %d passed", i)
		}
	}
}

func TestABadBackupIsExplainedAndLeavesNothing(t *testing.T) {
	_, file := sample(t)
	refused(t, file[:len(file)-1], "", "cut short")
	refused(t, append(bytes.Clone(file), 0), "", "follows its end")
	refused(t, []byte("-----BEGIN AGE ENCRYPTED FILE-----"), "", "repute key import")
	refused(t, []byte(magic+"\x00\x02"), "", "upgrade repute")
	refused(t, []byte(magic+"\x00\x01\x01\xff\xff\xff\xff"), "", "the limit is")
	// The records are genesis, key, host key, config, a local one and three blocks.
	for want, change := range map[string]func([]record) []record{
		"the key is missing":       func(r []record) []record { return slices.Delete(r, 1, 2) },
		"out of place":             func(r []record) []record { return append(r, r[1]) },
		"unknown kind":             func(r []record) []record { return append(r, record{kind: 99}) },
		"host key is unreadable":   func(r []record) []record { r[2].payload = nil; return r },
		"local record is malform":  func(r []record) []record { r[4].payload = []byte{200, 1}; return r },
		"where block 2 belongs":    func(r []record) []record { return slices.Delete(r, 6, 7) },
		"block 1 breaks the rules": func(r []record) []record { r[0].payload = forge.Genesis(t).Encode(); return r },
		"block 3 breaks the rules": func(r []record) []record {
			b, err := chain.DecodeBlock(r[7].payload)
			must(t, err)
			b.Header.StateRoot[0] ^= 1
			forge.Seal(b)
			r[7].payload = b.Encode()
			return r
		},
	} {
		refused(t, rewrite(t, file, change), "", want)
	}
}

func TestARestoreReplacesNothing(t *testing.T) {
	source, file := sample(t)
	if err := restore(t, source.Dir, file, ""); !errors.Is(err, errOccupied) {
		t.Errorf("over a key: %v", err)
	}
	dir := datadir.Dir(t.TempDir())
	unlock, err := dir.Lock()
	must(t, err)
	if err := restore(t, dir, file, ""); !errors.Is(err, datadir.ErrLocked) {
		t.Errorf("in a folder in use: %v", err)
	}
	must(t, unlock())
	must(t, os.WriteFile(dir.ConfigFile(), []byte("# mine"), 0o600))
	must(t, restore(t, dir, file, ""))
	kept, _ := os.ReadFile(dir.ConfigFile())
	if spare, _ := os.ReadFile(dir.ConfigFile() + SpareSuffix); string(kept) != "# mine" || len(spare) == 0 {
		t.Errorf("the config is %q, and the spare %q", kept, spare)
	}
}

// sealCheaply encrypts with a work factor that takes no time.
func sealCheaply(tb testing.TB, file []byte, passphrase string) []byte {
	recipient, err := age.NewScryptRecipient(passphrase)
	must(tb, err)
	recipient.SetWorkFactor(2)
	var out bytes.Buffer
	w, err := age.Encrypt(&out, recipient)
	must(tb, err)
	_, err = w.Write(file)
	must(tb, errors.Join(err, w.Close()))
	return out.Bytes()
}

func TestAnEncryptedBackupNeedsItsPassphraseAndAllItsBytes(t *testing.T) {
	_, file := sample(t)
	longerThanAChunk := rewrite(t, file, func(r []record) []record {
		r[4].payload = append(r[4].payload, make([]byte, 200<<10)...)
		return r
	})
	sealed := sealCheaply(t, longerThanAChunk, "caf\u00e9")
	must(t, restore(t, datadir.Dir(t.TempDir()), sealed, "cafe\u0301"))
	refused(t, sealed, "cafe", "passphrase is wrong")
	for _, size := range []int{40, 500, len(sealed) - 1} {
		refused(t, sealed[:size], "caf\u00e9", "cut short")
	}
	refused(t, bytes.Replace(sealed, []byte(" 2\n"), []byte(" 30\n"), 1), "caf\u00e9", "work factor 30")
}

func TestAFileAppearsWholeOrNotAtAllAndReplacesNone(t *testing.T) {
	dir := t.TempDir()
	path := filepath.Join(dir, "node.backup")
	writing := func(text string, then error) func(io.Writer) error {
		return func(w io.Writer) error {
			_, err := io.WriteString(w, text)
			return errors.Join(err, then)
		}
	}
	err := CreateFile(path, writing("part", io.ErrClosedPipe))
	if left, _ := os.ReadDir(dir); !errors.Is(err, io.ErrClosedPipe) || len(left) > 0 {
		t.Errorf("got %v, and the folder holds %v", err, left)
	}
	must(t, CreateFile(path, writing("first", nil)))
	err = CreateFile(path, writing("second", nil))
	kept, _ := os.ReadFile(path)
	if left, _ := os.ReadDir(dir); !errors.Is(err, fs.ErrExist) || string(kept) != "first" || len(left) != 1 {
		t.Errorf("got %v, the file holds %q, and the folder %v", err, kept, left)
	}
}

// FuzzBackup checks that a backup has one encoding.
func FuzzBackup(f *testing.F) {
	_, file := sample(f)
	f.Add(file)
	f.Add([]byte(magic + "\x00\x01\x01\x00\x00\x00\x00"))
	f.Fuzz(func(t *testing.T, file []byte) {
		if _, err := Copy(io.Discard, bytes.NewReader(file)); err != nil {
			return
		}
		if again := rewrite(t, file, func(r []record) []record { return r }); !bytes.Equal(again, file) {
			t.Errorf("%x was written again as %x", file, again)
		}
	})
}

// FuzzRecord reaches the parsers that checksums hide from FuzzBackup.
func FuzzRecord(f *testing.F) {
	_, file := sample(f)
	rewrite(f, file, func(records []record) []record {
		for _, r := range records {
			f.Add(byte(r.kind), r.payload)
		}
		return records
	})
	f.Fuzz(func(t *testing.T, k byte, payload []byte) {
		var c contents
		err := c.take(kind(k), payload)
		if err != nil && !errors.Is(err, errDamaged) {
			t.Errorf("got %v", err)
		}
		if err == nil && kind(k) == localKind && (len(c.key) == 0 || len(c.value) == 0) {
			t.Errorf("%x gave the key %x and the value %x", payload, c.key, c.value)
		}
	})
}
