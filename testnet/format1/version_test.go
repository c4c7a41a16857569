package format1

import (
	"errors"
	"fmt"
	"path/filepath"
	"testing"
	"time"

	"github.com/repute-net/repute/chain"
	"github.com/repute-net/repute/chain/forge"
	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/chain/params"
	"github.com/repute-net/repute/chain/refusal"
	"github.com/repute-net/repute/reputation"
)

const (
	nextVersion = params.KnownVersion + 1
	nextHeight  = 4
)

// scheduled founds a network on which a version that this release lacks starts at nextHeight.
func scheduled(t *testing.T, founders ...identity.PublicKey) *params.Genesis {
	t.Helper()
	draft, err := params.New(forge.Genesis(t).Params, founders, time.Now().Add(-time.Minute))
	must(t, err)
	draft.Rules = append(draft.Rules, params.Activation{Version: nextVersion, Height: nextHeight})
	g, err := params.Parse(draft.Encode())
	must(t, err)
	return g
}

func TestARuleVersionStartsExactlyAtItsHeight(t *testing.T) {
	g := scheduled(t)
	c := forge.Open(t, g, reputation.NewRules(g))
	offer := func(block chain.Block, version uint32) error {
		block.Header.Version = version
		forge.Seal(&block)
		_, err := c.Import(t.Context(), &block)
		return err
	}
	var last chain.Block
	for height := 1; height < nextHeight; height++ {
		last = *forge.Build(t, c, time.UnixMilli(g.Time).Add(time.Duration(height)*time.Second))
		if err := offer(last, nextVersion); refusal.CodeOf(err) != chain.BadVersion {
			t.Fatalf("the new version at height %d: %v", height, err)
		}
		must(t, offer(last, 1))
	}
	last.Header.Height, last.Header.Parent, last.Header.Time = nextHeight, c.Head().Hash, last.Header.Time+1000
	for _, version := range []uint32{1, nextVersion} {
		if err := offer(last, version); !errors.Is(err, chain.ErrUpgrade) || refusal.CodeOf(err) != "" {
			t.Errorf("version %d at height %d: %v", version, nextHeight, err)
		}
	}
	if got := g.VersionAt(nextHeight + 1000); got != nextVersion {
		t.Errorf("later blocks have version %d", got)
	}
}

func TestANodeTooOldForARuleVersionStopsSaysSoAndLosesNothing(t *testing.T) {
	t.Parallel()
	dir := newFolder(t)
	on(t, dir, "key", "import", fixture("p256.pem")).succeeds()
	key := keyOf(t, dir)
	founder, err := identity.ParseDID(key.DID)
	must(t, err)
	message := []string{
		fmt.Sprintf("stopped at block %d,", nextHeight-1),
		fmt.Sprintf("block %d follows rule version %d", nextHeight, nextVersion), upgrade,
	}

	runToEnd(t, dir, "--network", tempFile(t, scheduled(t, founder).Encode())).fails(append(message, "this node will stop before")...)
	type verified struct {
		OK     bool
		Height uint64
		Head   string
	}
	first := decode[verified](on(t, dir, "chain", "verify", "--json"))
	if !first.OK || first.Height != nextHeight-1 {
		t.Fatalf("it left %+v", first)
	}
	runToEnd(t, dir).fails(message...)

	backup, moved := filepath.Join(t.TempDir(), "node.backup"), newFolder(t)
	on(t, dir, "backup", "--out", backup).succeeds()
	on(t, moved, "restore", backup).succeeds()
	if again := decode[verified](on(t, moved, "chain", "verify", "--json")); again != first || keyOf(t, moved) != key {
		t.Errorf("its backup holds %+v, want %+v and the same key", again, first)
	}
}
