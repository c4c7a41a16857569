package textfile

import (
	"bytes"
	"encoding/binary"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"sync"
	"testing"
	"unicode/utf16"
	"unicode/utf8"
)

func inUTF16(text string, order binary.AppendByteOrder) []byte {
	var raw []byte
	for _, unit := range utf16.Encode([]rune(text)) {
		raw = order.AppendUint16(raw, unit)
	}
	return raw
}

func TestEveryWayOfSavingReadsAlike(t *testing.T) {
	for _, want := range []string{"", "a", "Ā = café 😂\nport = 6000\n"} {
		for _, mark := range []string{"", "\ufeff"} {
			for _, lineEnd := range []string{"\n", "\r\n", "\r"} {
				saved := mark + strings.ReplaceAll(want, "\n", lineEnd)
				for _, raw := range [][]byte{[]byte(saved), inUTF16(saved, binary.LittleEndian), inUTF16(saved, binary.BigEndian)} {
					if got, err := Decode(raw); err != nil || string(got) != want {
						t.Errorf("Decode(%q) = %q, %v", raw, got, err)
					}
				}
			}
		}
	}
}

func TestWhatIsNotTextIsRefused(t *testing.T) {
	for name, raw := range map[string]string{
		"Latin-1":          "caf\xe9",
		"zeroed":           "\x00\x00\x00\x00",
		"one zeroed byte":  "port = 6000\x00\nport = 6001",
		"odd UTF-16":       "\xff\xfea\x00b",
		"cut surrogate":    "\xff\xfe\x3d\xd8",
		"broken surrogate": "\xff\xfe\x3d\xd8a\x00",
		"UTF-32":           "\xff\xfe\x00\x00a\x00\x00\x00",
	} {
		if got, err := Decode([]byte(raw)); err == nil {
			t.Errorf("%s: got %q", name, got)
		}
	}
}

func TestReadKeepsItsLimitAndNamesThePath(t *testing.T) {
	dir := t.TempDir()
	path := filepath.Join(dir, "file")
	if _, err := Read(path, 4); !errors.Is(err, fs.ErrNotExist) {
		t.Errorf("missing file: got %v", err)
	}
	if err := WriteAtomic(path, []byte("ab\r\n"), 0o600); err != nil {
		t.Fatal(err)
	}
	if got, err := Read(path, 4); err != nil || string(got) != "ab\n" {
		t.Errorf("at the limit: got %q, %v", got, err)
	}
	for _, bad := range []string{path, dir} {
		if _, err := Read(bad, 3); err == nil || !strings.Contains(err.Error(), bad) {
			t.Errorf("%s: got %v", bad, err)
		}
	}
}

func checkOnlyFile(t *testing.T, path string, want []byte) {
	t.Helper()
	if got, err := os.ReadFile(path); err != nil || !bytes.Equal(got, want) {
		t.Errorf("the file holds %q (%v), want %q", got, err, want)
	}
	if entries, err := os.ReadDir(filepath.Dir(path)); err != nil || len(entries) != 1 {
		t.Errorf("the folder holds %v (%v)", entries, err)
	}
}

func TestWriteAtomicReplacesContentAndMode(t *testing.T) {
	path := filepath.Join(t.TempDir(), "file")
	if err := errors.Join(WriteAtomic(path, []byte("the old"), 0o600), WriteAtomic(path, []byte("new"), 0o640)); err != nil {
		t.Fatal(err)
	}
	checkOnlyFile(t, path, []byte("new"))
	if info, err := os.Stat(path); err != nil || runtime.GOOS != "windows" && info.Mode().Perm() != 0o640 {
		t.Errorf("got %v, %v", info, err)
	}
}

func TestOneOfRacingCreatorsWins(t *testing.T) {
	for name, create := range map[string]func(string, []byte, os.FileMode) error{
		"with hard links": Create,
		"without": func(path string, data []byte, mode os.FileMode) error {
			return write(path, tempPattern, filler(data, mode), claimAndRename)
		},
	} {
		path := filepath.Join(t.TempDir(), "file")
		var results [8]error
		var racers sync.WaitGroup
		for i := range results {
			racers.Go(func() { results[i] = create(path, []byte{byte(i)}, 0o600) })
		}
		racers.Wait()
		var winners []byte
		for i, err := range results {
			if err == nil {
				winners = append(winners, byte(i))
			} else if !errors.Is(err, fs.ErrExist) {
				t.Errorf("%s: %v", name, err)
			}
		}
		checkOnlyFile(t, path, winners)
	}
}

func TestWriteErrorNamesTheFileAskedFor(t *testing.T) {
	path := filepath.Join(t.TempDir(), "missing", "file")
	if err := Create(path, nil, 0o600); !errors.Is(err, fs.ErrNotExist) || !strings.Contains(err.Error(), path) {
		t.Errorf("got %v", err)
	}
}

func FuzzDecode(f *testing.F) {
	f.Add([]byte("\ufeffa\r\n"))
	f.Add(inUTF16("a😂\r\n", binary.BigEndian))
	f.Fuzz(func(t *testing.T, raw []byte) {
		text, err := Decode(raw)
		if err != nil {
			return
		}
		again, err := Decode(text)
		if err != nil || !bytes.Equal(again, text) || !utf8.Valid(text) || bytes.ContainsAny(text, "\r\x00") {
			t.Errorf("%q gave %q, which is not clean", raw, text)
		}
	})
}
