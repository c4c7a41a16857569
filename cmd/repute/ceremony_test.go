package main

import (
	"errors"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/consensys/gnark-crypto/ecc"
	"github.com/consensys/gnark/constraint"
	cs "github.com/consensys/gnark/constraint/bn254"
	"github.com/consensys/gnark/frontend"
	"github.com/consensys/gnark/frontend/cs/r1cs"
	"github.com/urfave/cli/v2"

	"github.com/repute-net/repute/chain/blobid"
	"github.com/repute-net/repute/reputation/anon/ceremony"
)

var (
	ceremonyParties = []string{"Ana", "Bo", "Çelik"}
	ceremonyBeacons = []string{strings.Repeat("a1", 32), strings.Repeat("b2", 32)}
)

// squaresCircuit has as many public inputs as the real one, and no other likeness.
type squaresCircuit struct {
	Squares [6]frontend.Variable `gnark:",public"`
	Roots   [6]frontend.Variable
}

func (c *squaresCircuit) Define(api frontend.API) error {
	for i, root := range c.Roots {
		api.AssertIsEqual(api.Mul(root, root), c.Squares[i])
	}
	return nil
}

// smallCeremony runs a command in this process, on a circuit of a dozen constraints.
func smallCeremony(t *testing.T, wantErr error, args ...string) string {
	t.Helper()
	var out strings.Builder
	app := &cli.App{Writer: &out, ErrWriter: &out, Commands: transcriptCommands(func() (*cs.R1CS, error) {
		system, err := frontend.Compile(ecc.BN254.ScalarField(), r1cs.NewBuilder[constraint.U64], &squaresCircuit{})
		check(t, err)
		return system.(*cs.R1CS), nil
	})}
	args, err := arrange(app.Commands, args)
	check(t, err)
	if err := app.Run(append([]string{"repute"}, args...)); !errors.Is(err, wantErr) {
		t.Fatalf("%q: got %v, not %v:\n%s", args, err, wantErr, &out)
	}
	return out.String()
}

func TestCeremonyCommandsShowEachContributorsHashAndTheKeys(t *testing.T) {
	dir := filepath.Join(t.TempDir(), "transcript")
	says := func(out string, want ...string) {
		t.Helper()
		for _, text := range want {
			if !strings.Contains(out, text) {
				t.Errorf("%q is not in:\n%s", text, out)
			}
		}
	}
	says(smallCeremony(t, nil, "new", dir, "--name", "Club"), "needs 2 more")
	var hashes []string
	var sealed string
	for _, beacon := range ceremonyBeacons {
		for _, name := range ceremonyParties {
			_, rest, _ := strings.Cut(smallCeremony(t, nil, "contribute", dir, "--name", name), "Its hash is ")
			hashes = append(hashes, rest[:64]+`  "`+name+`"`)
		}
		says(smallCeremony(t, errDenied, "verify", dir), "every step so far holds")
		sealed = smallCeremony(t, nil, "seal", dir, "--beacon", "0x"+strings.ToUpper(beacon))
	}
	setup, err := ceremony.ReadKeys(dir)
	check(t, err)
	keys, other := blobid.Of(setup.Keys).String(), blobid.Of([]byte("other")).String()
	says(sealed, keys)
	says(smallCeremony(t, nil, "status", dir), keys, hashes[0], "No proof was checked")
	says(smallCeremony(t, nil, "verify", dir, "--keys", keys), append(hashes, "Verified", keys, ceremonyBeacons[1])...)
	says(smallCeremony(t, errDenied, "verify", dir, "--keys", other), "not "+other)

	check(t, os.Remove(filepath.Join(dir, "006.step")))
	says(smallCeremony(t, errDenied, "verify", dir, "--json"), `"verified": false`, `"bad_step": 6`)
}

func TestCeremonyRefusesMistakesAndAFalseTranscript(t *testing.T) {
	dir := filepath.Join(t.TempDir(), "transcript")
	invoke(t, "ceremony", "verify", dir).fails(exitFailure, "holds no transcript")
	invoke(t, "ceremony", "new", dir, "--name", "a\x1b[2J").fails(exitUsage, "printable")
	invoke(t, "ceremony", "new", dir, "--name", "Club").prints(0, "Phase 1 is open")
	invoke(t, "ceremony", "unsafe", "--out", dir).fails(exitFailure, "already holds")
	invoke(t, "ceremony", "seal", dir, "--beacon", "1234").fails(exitUsage, "16 to 128 bytes")
	invoke(t, "ceremony", "seal", dir, "--beacon", ceremonyBeacons[0]).fails(exitFailure, "at least 2")
	check(t, os.WriteFile(filepath.Join(dir, "001.step"), []byte("junk\n"), 0o600))
	invoke(t, "ceremony", "verify", dir).prints(exitDenied, `"Club"`, "step 1 (001.step) is bad")
}

func TestCeremonyPublishesUnsafeKeysWithAWarning(t *testing.T) {
	t.Parallel()
	node := startNode(t, newFolder(t), "--network", fastGenesis(t), "--no-register", "--no-mine")
	dir := filepath.Join(t.TempDir(), "keys")
	invoke(t, on(node, "ceremony", "publish", dir)...).fails(exitFailure, "second seal")
	made := invokeJSON[ceremonyKeys](t, "ceremony", "unsafe", "--out", dir)
	published := invoke(t, on(node, "ceremony", "publish", dir)...)
	published.prints(0, "UNSAFE", "--anonymous-keys "+made.Keys)
	if !made.Unsafe || !strings.Contains(published.stderr.String(), unsafeKeysWarning) {
		t.Errorf("made %+v, and warned %q", made, &published.stderr)
	}
	invoke(t, on(node, "blob", "list")...).prints(0, made.Keys, made.ProvingKey)
	check(t, os.WriteFile(filepath.Join(dir, "proving.key"), []byte("other"), 0o600))
	invoke(t, on(node, "ceremony", "publish", dir)...).fails(exitFailure, "not the one that they name")

	setup, err := ceremony.ReadKeys(dir)
	check(t, err)
	for _, saved := range []string{string(setup.Keys) + "\r\n", "\uFEFF" + string(setup.Keys)} {
		check(t, os.WriteFile(filepath.Join(dir, "keys.json"), []byte(saved), 0o600))
		invoke(t, on(node, "ceremony", "publish", dir)...).fails(exitFailure, "changes its CID")
	}
}
