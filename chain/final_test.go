package chain_test

import (
	"testing"

	"github.com/repute-net/repute/chain"
	"github.com/repute-net/repute/chain/refusal"
	"github.com/repute-net/repute/store"
)

func TestCheckpointsOutrankWorkAndOutlastARestart(t *testing.T) {
	w := newTree(t)
	w.line("", "light1", "light2")
	w.line("", "heavy1", "heavy2", "heavy3", "heavy4", "heavy5")
	disk := store.NewMemory()
	n := w.open(disk)
	take := func(names ...string) {
		t.Helper()
		for _, name := range names {
			_, err := n.Import(ctx, w.blocks[name])
			must(t, err)
		}
	}
	take("light1", "light2", "heavy1", "heavy2", "heavy3")
	w.expectAt(n.Chain, "heavy3")

	must(t, n.Justify(ctx, w.hash("light2")))
	take("heavy4")
	w.expectAt(n.Chain, "light2")
	must(t, n.Justify(ctx, w.hash("heavy4")))
	w.expectAt(n.Chain, "heavy4")

	must(t, n.Finalize(ctx, w.hash("light2")))
	n = w.open(disk)
	_, importErr := n.Import(ctx, w.blocks["heavy5"])
	for _, err := range []error{importErr, n.Justify(ctx, w.hash("heavy4")), n.Finalize(ctx, w.hash("heavy4"))} {
		if refusal.CodeOf(err) != chain.ConflictsFinal {
			t.Errorf("a branch without the final block gave %v", err)
		}
	}
	must(t, n.Finalize(ctx, w.hash("light1")))
	w.expectAt(n.Chain, "light2")
	if n.Final().Hash != w.hash("light2") {
		t.Errorf("block %d is final", n.Final().Header.Height)
	}
}
