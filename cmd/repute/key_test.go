package main

import (
	"bytes"
	"encoding/json"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"filippo.io/age/armor"
	"github.com/urfave/cli/v2"

	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/node/datadir"
	"github.com/repute-net/repute/node/wallet"
)

// runKey runs `repute key` with the given standard input, and returns its output.
func runKey(t *testing.T, stdin string, args ...string) (string, error) {
	t.Helper()
	var out bytes.Buffer
	app := &cli.App{Commands: []*cli.Command{keyCommand()}, Reader: strings.NewReader(stdin), Writer: &out, ErrWriter: io.Discard}
	err := app.RunContext(t.Context(), append([]string{"repute", "key"}, args...))
	return out.String(), err
}

func mustRunKey(t *testing.T, stdin string, args ...string) string {
	t.Helper()
	out, err := runKey(t, stdin, args...)
	if err != nil {
		t.Fatalf("key %v: %v", args, err)
	}
	return out
}

func writeKeyTestFile(t *testing.T, path, content string) string {
	t.Helper()
	if err := os.WriteFile(path, []byte(content), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func clearPassphraseVariables(t *testing.T) {
	t.Setenv(passphraseVariable, "")
	t.Setenv(passphraseVariable+"_FILE", "")
}

func TestKeyNewPrintsOnlyTheDIDThatShowReports(t *testing.T) {
	for want, flags := range map[identity.KeyType][]string{
		identity.P256: nil, identity.Ed25519: {"--type", "Ed25519"}, identity.MLDSA65: {"--type", "ml-dsa-65"},
	} {
		dir := filepath.Join(t.TempDir(), "new folder")
		out := mustRunKey(t, "", append([]string{"new", "--data", dir}, flags...)...)
		key, err := identity.ParseDID(strings.TrimSuffix(out, "\n"))
		if err != nil || key.Type() != want {
			t.Fatalf("printed %q: %v", out, err)
		}
		var report map[string]string
		if err := json.Unmarshal([]byte(mustRunKey(t, "", "show", "--data", dir, "--json")), &report); err != nil {
			t.Fatal(err)
		}
		if report["did"] != key.DID() || report["pubkey"] != key.Hex() || report["type"] != string(want) || report["words"] != key.Account().Words().String() {
			t.Errorf("show reported %v", report)
		}
		if text := mustRunKey(t, "", "show", "--data", dir); !strings.Contains(text, report["words"]) || len(text) > 600+len(dir) {
			t.Errorf("show printed %q", text)
		}
		if text := mustRunKey(t, "", "show", "--data", dir, "--did"); text != out {
			t.Errorf("show --did printed %q", text)
		}
	}
}

func TestKeyBackupIsCostlyToGuessAndRestoresTheIdentity(t *testing.T) {
	clearPassphraseVariables(t)
	first, second, file := t.TempDir(), t.TempDir(), filepath.Join(t.TempDir(), "backup.age")
	// A key that came from a rotation carries the first key's secret.
	carried := [32]byte{7}
	_, err := wallet.Import(datadir.Dir(first).KeyFile(), identity.FromSeed(identity.MLDSA65, [32]byte{1}).Carrying(carried))
	check(t, err)
	did := mustRunKey(t, "", "show", "--data", first, "--did")
	mustRunKey(t, "correct horse\n", "export", "--data", first, "--out", file)
	backup, err := os.ReadFile(file)
	if err != nil {
		t.Fatal(err)
	}
	sealed, err := io.ReadAll(armor.NewReader(bytes.NewReader(backup)))
	if err != nil || !bytes.Contains(sealed, []byte(" 18\n")) || bytes.Contains(sealed, []byte("PRIVATE")) {
		t.Errorf("the backup is not sealed at work factor 18: %q, %v", sealed, err)
	}
	t.Setenv(passphraseVariable, "correct horse")
	if got := mustRunKey(t, string(backup), "import", "--data", second, "-"); got != did {
		t.Errorf("restored %q, want %q", got, did)
	}
	if got := mustRunKey(t, "", "show", "--data", second, "--did"); got != did {
		t.Errorf("show printed %q", got)
	}
	wantSecret(t, datadir.Dir(second), carried)
}

func TestKeyNewAndImportTellTheWordsApartFromTheDID(t *testing.T) {
	dir := newFolder(t)
	made := invoke(t, "key", "new", "--data", string(dir))
	imported := invoke(t, "key", "import", dir.KeyFile(), "--data", string(newFolder(t)))
	report := invokeJSON[keyReport](t, "key", "show", "--data", string(dir))
	for _, c := range []*call{made, imported} {
		if c.stdout.String() != report.DID+"\n" || c.stderr.String() != "Words: "+report.Words+"\n" {
			t.Errorf("%q printed %q and %q", c.cmd.Args[1:], &c.stdout, &c.stderr)
		}
	}
}

func TestKeyImportReadsAnonitysFile(t *testing.T) {
	key := identity.FromSeed(identity.P256, [32]byte{1})
	text, err := key.MarshalPEM()
	if err != nil {
		t.Fatal(err)
	}
	file := writeKeyTestFile(t, filepath.Join(t.TempDir(), "my_key.pkl"), string(text))
	if got := mustRunKey(t, "", "import", "--data", t.TempDir(), file); got != key.Public().DID()+"\n" {
		t.Errorf("printed %q", got)
	}
}

func TestKeyMistakesGetOneSentenceAndChangeNothing(t *testing.T) {
	clearPassphraseVariables(t)
	held, other, damaged, absent := t.TempDir(), t.TempDir(), t.TempDir(), filepath.Join(t.TempDir(), "absent")
	did := mustRunKey(t, "", "new", "--data", held)
	mustRunKey(t, "", "new", "--data", other)
	junk := writeKeyTestFile(t, datadir.Dir(damaged).KeyFile(), "junk")
	for want, args := range map[string][]string{
		"already holds a key":       {"new", "--data", held},
		"is damaged":                {"new", "--data", damaged},
		"ed25519 or ml-dsa-65":      {"new", "--data", absent, "--type", "rsa"},
		"`repute key new`":          {"show", "--data", absent},
		"passphrase is empty":       {"export", "--data", held},
		"never replaces a file":     {"export", "--data", held, "--out", datadir.Dir(held).KeyFile()},
		"already holds another key": {"import", "--data", held, datadir.Dir(other).KeyFile()},
		"no complete PEM":           {"import", "--data", absent, junk},
		"takes one argument":        {"import", "--data", absent},
	} {
		out, err := runKey(t, "", args...)
		if out != "" || err == nil || !strings.Contains(err.Error(), want) || strings.Contains(err.Error(), "\n") {
			t.Errorf("key %v: got %q, %v, want %q", args, out, err, want)
		}
	}
	if got := mustRunKey(t, "", "show", "--data", held); !strings.Contains(got, did) {
		t.Errorf("the key changed: %s", got)
	}
	if _, err := os.Stat(absent); err == nil {
		t.Error("a failed command made a data folder")
	}
}
