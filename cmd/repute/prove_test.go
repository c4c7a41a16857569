package main

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/repute-net/repute/node/wire"
)

func TestADevNodeAndALightOneProveAndVerifyThresholds(t *testing.T) {
	t.Parallel()
	dir, lightDir, nowhere, files := newFolder(t), newFolder(t), newFolder(t), t.TempDir()
	node := startNode(t, dir, "--dev")
	light := startNode(t, lightDir, "--light", "--network", dir.GenesisFile(), "--bootstrap", node.Address)
	file, lightFile := filepath.Join(files, "proof.json"), filepath.Join(files, "light.json")
	command := func(name string, more ...string) []string {
		return append([]string{name, "--audience", "https://forum.example", "--nonce", "n1"}, more...)
	}
	run := func(name string, more ...string) *call { return invoke(t, command(name, more...)...) }
	data := "--data=" + string(dir)

	run("prove", data, "--ctx", "commerce", "--threshold", "0", "--out", file).prints(0, "Crowd", "unsafe")
	valid := invokeJSON[wire.ThresholdVerdict](t, command("verify", data, file)...)
	if !valid.Valid || !valid.Unsafe || valid.Bar != "authenticated" {
		t.Fatalf("the verdict is %+v", valid)
	}
	run("verify", "--api", node.API, file).prints(0, valid.Nullifier, "unsafe")
	run("verify", data, "--nonce", "n2", file).prints(exitDenied, "another nonce")
	run("verify", data, "--threshold", "1", file).prints(exitDenied, "less than")
	run("verify", data, "--id", node.DID, file).fails(exitUsage, "--id does not apply")
	offline := []string{"--data", string(nowhere), "--network", dir.GenesisFile()}
	run("verify", append(offline, file)...).prints(exitDenied, "no ruleset pins")
	run("verify", append(offline, "--keys", valid.Keys, file)...).prints(0, valid.Nullifier)

	run("prove", data, "--threshold", "100", "--out", file).fails(exitFailure, "and 100 is needed")
	run("prove", data, "--threshold", "0.5", "--out", file).fails(exitUsage, "ask for 1")
	run("prove", data, "--threshold", "0", "--out", dir.GenesisFile()).fails(exitFailure, "is not a proof")
	saved, err := os.ReadFile(file)
	check(t, err)
	if strings.Contains(string(saved), node.DID) {
		t.Error("the proof names its maker")
	}

	// The light node has none of the keys, and fetches them.
	run("prove", "--data", string(lightDir), "--policy", "balance >= 1", "--keys", valid.Keys, "--out", lightFile).prints(0, "does not pin")
	other := invokeJSON[wire.ThresholdVerdict](t, command("verify", data, lightFile)...)
	if !other.Valid || other.Nullifier == valid.Nullifier || !strings.Contains(other.Bar, "balance >= 1") {
		t.Errorf("the verdict on the light node's proof is %+v", other)
	}
	run("verify", "--api", light.API, "--keys", valid.Keys, lightFile).prints(0, other.Nullifier)

	node.Kill()
	startNode(t, dir, "--dev")
	run("verify", data, file).prints(0, valid.Keys)
}

func TestANewNetworkPinsOnlyABlobsCID(t *testing.T) {
	const keys = "bafkreihdwdcefgh4dqkjv67uzcmw7ojee6xedzdetojuzjevtenxquvyku"
	for genesis, pins := range map[string]bool{fastGenesis(t, "--anonymous-keys", keys): true, fastGenesis(t): false} {
		text, err := os.ReadFile(genesis)
		check(t, err)
		if strings.Contains(string(text), keys) != pins || strings.Contains(string(text), "anonymous_keys") != pins {
			t.Errorf("want a pin: %v, got %s", pins, text)
		}
	}
	invoke(t, "network", "new", "--anonymous-keys", keys[1:], "--out", filepath.Join(t.TempDir(), "g.json")).fails(exitUsage, "anonymous_keys must be")
}
