package format1

import (
	"encoding/hex"
	"maps"
	"slices"
	"testing"
	"testing/synctest"
	"time"

	"github.com/repute-net/repute/chain"
	"github.com/repute-net/repute/chain/event"
	"github.com/repute-net/repute/chain/forge"
	"github.com/repute-net/repute/chain/params"
	"github.com/repute-net/repute/chain/translog"
	"github.com/repute-net/repute/node/bundle"
	"github.com/repute-net/repute/node/leaves"
	"github.com/repute-net/repute/reputation"
	"github.com/repute-net/repute/reputation/committee"
	"github.com/repute-net/repute/reputation/ruleset"
	"github.com/repute-net/repute/store"
)

func frozenGenesis(t *testing.T) *params.Genesis {
	t.Helper()
	g, err := params.Load(fixture(genesisFile))
	must(t, err)
	return g
}

// A new parameter, or a new standard value, must not move a network that exists.
func TestNetworksKeepTheirIDs(t *testing.T) {
	want := frozen(t)
	if got := frozenGenesis(t).HexID(); got != want.Holdings.Network {
		t.Errorf("the frozen genesis has the ID %s, and had %s", got, want.Holdings.Network)
	}
	if got := params.Open().HexID(); got != want.OpenNetwork {
		t.Errorf("the open network has the ID %s, and had %s", got, want.OpenNetwork)
	}
}

// Package reputation checks its table of events against the same list.
func TestTheChainHoldsTheListedEventsAndAllThreeKeyTypes(t *testing.T) {
	blocks := frozenBlocks(t)
	if got, want := countEvents(t, blocks), frozen(t).Events; !maps.Equal(got, want) {
		t.Errorf("the chain holds %v, want %v", got, want)
	}
	signers := map[string]bool{}
	for _, block := range blocks {
		for _, raw := range block.Events {
			e, err := event.Decode(raw)
			must(t, err)
			signers[string(e.From.Type())] = true
		}
	}
	if got := slices.Sorted(maps.Keys(signers)); !slices.Equal(got, []string{"ed25519", "ml-dsa-65", "p256"}) {
		t.Errorf("its events are signed with %v", got)
	}
}

// The clock is virtual, and stands ten years after the last block.
func TestTheChainReplaysToTheSameRootsAndGoesOn(t *testing.T) {
	t.Parallel()
	want, g, blocks := frozen(t), frozenGenesis(t), frozenBlocks(t)
	synctest.Test(t, func(t *testing.T) {
		time.Sleep(time.Until(time.UnixMilli(want.HeadTime).AddDate(10, 0, 0)))
		db, err := store.OpenBackend(store.NewMemory(), g.ID())
		must(t, err)
		defer db.Close()
		c, err := chain.Open(db, g, reputation.NewRules(g), nil)
		must(t, err)

		var checkpoints []checkpoint
		for _, block := range blocks {
			height := block.Header.Height
			if _, err := c.Import(t.Context(), block); err != nil {
				t.Fatalf("block %d: %v", height, err)
			}
			snapshot := db.Snapshot()
			root, err := snapshot.Root()
			snapshot.Close()
			if must(t, err); root != block.Header.StateRoot {
				t.Fatalf("block %d leaves the state root %x, and left %x", height, root, block.Header.StateRoot)
			}
			if slices.ContainsFunc(want.Checkpoints, func(c checkpoint) bool { return c.Height == height }) {
				checkpoints = append(checkpoints, checkpointAtHead(t, c))
			}
		}
		if len(checkpoints) == 0 || !slices.Equal(checkpoints, want.Checkpoints) {
			t.Errorf("the checkpoints are\n%+v\nand the committee signed\n%+v", checkpoints, want.Checkpoints)
		}
		if got, h := checkpointAtHead(t, c), want.Holdings; got.Block != h.Head || got.StateRoot != h.StateRoot || got.LogRoot != h.LogRoot || got.LogSize != h.LogSize {
			t.Errorf("the replay ends at %+v, want %+v", got, h)
		}
		for range 3 {
			time.Sleep(time.Second)
			forge.Mine(t, c, time.Now())
		}
	})
}

// checkpointAtHead derives from the state all that a committee signs.
func checkpointAtHead(t *testing.T, c *chain.Chain) checkpoint {
	t.Helper()
	view := c.View()
	defer view.Close()
	head := view.Head()
	at := view.Next(time.Now())
	at.Height, at.Time, at.Parent = head.Header.Height, head.Header.Time, head.Header.Parent
	state := reputation.Read(view.State(), &c.Genesis().Params, at).View()
	next, err := committee.Named(state)
	must(t, err)
	active, err := ruleset.Active(state)
	must(t, err)
	logSize, logRoot, err := translog.Head(view.State())
	must(t, err)

	prover := bundle.New(c)
	defer prover.Close()
	scoresRoot, err := prover.ScoresRoot(t.Context(), head.Hash)
	must(t, err)
	trees := leaves.New(c, prover)
	defer trees.Close()
	anonRoot, err := trees.Root(t.Context(), head.Hash)
	must(t, err)

	text := func(hash [32]byte) string { return hex.EncodeToString(hash[:]) }
	return checkpoint{
		Height: at.Height, LogSize: logSize, Block: text(head.Hash), StateRoot: text(head.Header.StateRoot), LogRoot: text(logRoot),
		ScoresRoot: text(scoresRoot), AnonRoot: text(anonRoot.Bytes()), Ruleset: text(active.Hash()), Next: text(next.Hash()),
	}
}
