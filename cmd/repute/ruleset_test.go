package main

import (
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/chain/params"
)

func TestNetworkNewAccreditsOnTopOfARulesetFile(t *testing.T) {
	t.Parallel()
	founder := identity.FromSeed(identity.P256, [32]byte{1}).Public()
	file, out := filepath.Join(t.TempDir(), "rules.json"), filepath.Join(t.TempDir(), "club.json")
	check(t, os.WriteFile(file, []byte("\ufeff{\"id\": \"club-1\",\r\n\"timeLockDays\": 2}\r\n"), 0o600))
	found := []string{"network", "new", "--out", out, "--founder", founder.DID(), "--ruleset", file}
	for want, flags := range map[string][]string{
		"between 0.2 and 1": {"--issuer", founder.DID() + "=0.1"},
		"pin its key":       {"--issuer", "did:web:a.example"},
		"listed twice":      {"--pool", "club", "--pool", "club"},
	} {
		invoke(t, slices.Concat(found, flags)...).fails(exitUsage, want)
	}
	invoke(t, "network", "new", "--out", out, "--pool", "club").fails(exitUsage, "--founder")

	invokeJSON[foundedNetwork](t, append(found, "--issuer", founder.DID()+"=0.75", "--pool", "club")...)
	g, err := params.Load(out)
	check(t, err)
	r := g.Ruleset
	if issuer, _ := r.Issuer(founder.DID()); r.ID != "club-1" || r.TimeLockDays != 2 || issuer.Weight != 750_000 ||
		!slices.Equal(r.Pools, []params.AccreditedPool{{Name: "club", Weight: 1_000_000}}) {
		t.Errorf("the genesis holds %s", r.Encode())
	}
}
