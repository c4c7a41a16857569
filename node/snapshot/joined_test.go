package snapshot

import (
	"bytes"
	"errors"
	"strings"
	"testing"

	"github.com/repute-net/repute/chain"
	"github.com/repute-net/repute/chain/event"
	"github.com/repute-net/repute/node/backup"
	"github.com/repute-net/repute/node/datadir"
	"github.com/repute-net/repute/node/stopped"
	"github.com/repute-net/repute/node/verify"
	"github.com/repute-net/repute/node/wallet"
	"github.com/repute-net/repute/store"
)

// backfill gives a joiner the log's leaves from before its snapshot.
func (p *peer) backfill() {
	w := p.world
	source := w.source.View()
	defer source.Close()
	whole, err := source.Log()
	w.must(err)
	for {
		view := p.chain.View()
		log, err := view.Log()
		w.must(err)
		missing := log.Missing()
		if view.Close(); missing == 0 {
			return
		}
		piece, err := whole.Piece(missing)
		w.must(err)
		w.must(p.chain.FillLog(w.t.Context(), piece))
	}
}

func TestABackfilledEventIsPrunedAndInNoNamedBlock(t *testing.T) {
	simulate(t, 0, 0, func(t *testing.T, w *world) {
		w.grow(66)
		joiner := w.open(store.NewMemory(), false).follow(w.server())
		joiner.reaches(60)
		joiner.backfill()
		old, err := event.Decode(w.blocks[1].Events[0])
		w.must(err)
		view := joiner.chain.View()
		defer view.Close()
		if _, err := view.FindEvent(old.ID()); !errors.Is(err, chain.ErrPruned) || !strings.Contains(err.Error(), "before this node's snapshot") {
			t.Errorf("an event of block 2 gave %v", err)
		}
	})
}

func TestAJoinerIsBackedUpRestoredAndVerified(t *testing.T) {
	dir := datadir.Dir(t.TempDir())
	// One backup is from before the log's older leaves have come, and one from after.
	var files [2]bytes.Buffer
	var head chain.Tip
	simulate(t, 0, 0, func(t *testing.T, w *world) {
		w.grow(66)
		joiner := w.open(store.NewMemory(), false).follow(w.server())
		joiner.reaches(60)
		_, _, err := wallet.LoadOrCreate(dir.KeyFile())
		w.must(err)
		source := backup.Source{Dir: dir, DB: joiner.config.DB, Chain: joiner.chain}
		w.must(source.Write(t.Context(), &files[0]))
		joiner.backfill()
		w.must(source.Write(t.Context(), &files[1]))
		head = joiner.chain.Head()
	})
	for i := range files {
		target := datadir.Dir(t.TempDir())
		if _, err := backup.Restore(t.Context(), target, &files[i], nil); err != nil {
			t.Fatalf("restoring backup %d: %v", i, err)
		}
		folder, err := stopped.Open(target)
		if err != nil {
			t.Fatal(err)
		}
		report, err := verify.Chain(t.Context(), folder.Chain)
		if err != nil || !report.OK || report.Pruned == nil || report.Pruned.OldestState != 60 || folder.Chain.Head() != head {
			t.Errorf("backup %d: %+v, %+v (%v)", i, report, report.Pruned, err)
		}
		folder.Close()
	}
}
