//go:build long

package main

import (
	"encoding/json"
	"errors"
	"os"
	"path/filepath"
	"testing"
	"time"

	"github.com/repute-net/repute/chain/params"
	"github.com/repute-net/repute/reputation/anon"
	"github.com/repute-net/repute/reputation/anon/ceremony"
	"github.com/repute-net/repute/reputation/anon/zk"
)

// This takes minutes; `make ceremony` runs it.
func TestAFullSizeCeremonyYieldsKeysThatProve(t *testing.T) {
	dir := filepath.Join(t.TempDir(), "transcript")
	run := func(args ...string) (v ceremonyVerdict) {
		t.Helper()
		c := begin(t, nil, append([]string{"ceremony", args[0], dir, "--json"}, args[1:]...)...)
		<-c.exited // a step may outlast the harness's patience
		c.prints(0)
		t.Logf("%-10s %v of CPU", args[0], (c.cmd.ProcessState.UserTime() + c.cmd.ProcessState.SystemTime()).Round(10*time.Millisecond))
		check(t, json.Unmarshal([]byte(c.stdout.String()), &v))
		return v
	}
	last := run("new", "--name", "Full size")
	for _, beacon := range ceremonyBeacons {
		for _, name := range ceremonyParties {
			run("contribute", "--name", name)
		}
		last = run("seal", "--beacon", beacon)
	}
	if v := run("verify", "--keys", last.Keys); !v.Verified || len(v.Steps) != 9 {
		t.Fatalf("got %+v", v)
	}
	files, err := os.ReadDir(dir)
	check(t, err)
	for _, file := range files {
		info, err := file.Info()
		check(t, err)
		t.Logf("%-11s %d bytes", file.Name(), info.Size())
	}

	setup, err := ceremony.ReadKeys(dir)
	check(t, err)
	keys, err := zk.ParseKeys(setup.Keys)
	check(t, err)
	if keys.Unsafe || keys.CID.String() != last.Keys {
		t.Errorf("the keys are %s, unsafe %v, and the seal printed %s", keys.CID, keys.Unsafe, last.Keys)
	}
	prover, err := keys.Prover(setup.ProvingKey)
	check(t, err)
	const audience = "https://forum.example"
	network, secret := params.ID{1}, anon.Secret{7}
	tree, _, err := anon.Tree{}.Update(t.Context(), []anon.Leaf{{Commitment: secret.Commitment(network), Facts: anon.Facts{Balance: 150}}})
	check(t, err)
	claim := anon.Claim{
		Network: network, Root: anon.Root{Hash: tree.Root(), Time: 1_800_000_000_000}, Bar: anon.Bar{Balance: 100},
		Audience: audience, Nonce: "n", Nullifier: secret.Nullifier(network, audience),
	}
	proof, err := prover.Prove(claim, secret, tree.Path(0))
	check(t, err)
	check(t, keys.Verify(claim, proof))
	claim.Nonce = "another"
	if err := keys.Verify(claim, proof); !errors.Is(err, zk.ErrFalse) {
		t.Errorf("a proof for another nonce: %v", err)
	}
}
