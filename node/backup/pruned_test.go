package backup

import (
	"bytes"
	"slices"
	"testing"
	"time"

	"github.com/repute-net/repute/chain"
	"github.com/repute-net/repute/chain/event"
	"github.com/repute-net/repute/chain/forge"
	"github.com/repute-net/repute/node/datadir"
	"github.com/repute-net/repute/node/stopped"
	"github.com/repute-net/repute/node/verify"
	"github.com/repute-net/repute/reputation"
	"github.com/repute-net/repute/store"
)

func TestAPrunedNodeIsRestoredAndVerified(t *testing.T) {
	s, _ := sample(t)
	g := forge.Genesis(t, "event_window_seconds=10", "nonce_memory_seconds=20", "keep_blocks=5", "keep_unfinal_blocks=5")
	var err error
	s.DB, err = store.OpenBackend(store.NewMemory(), g.ID())
	must(t, err)
	s.Chain, err = chain.Open(s.DB, g, reputation.NewRules(g), nil)
	must(t, err)
	for i := range int64(60) {
		forge.Mine(t, s.Chain, time.UnixMilli(g.Time+1000*(i+1)))
	}
	_, err = s.Chain.Prune(t.Context(), func(*event.Event) bool { return false })
	must(t, err)
	var file bytes.Buffer
	must(t, s.Write(t.Context(), &file))

	dir := datadir.Dir(t.TempDir())
	must(t, restore(t, dir, file.Bytes(), ""))
	folder, err := stopped.Open(dir)
	must(t, err)
	defer folder.Close()
	report, err := verify.Chain(t.Context(), folder.Chain)
	if must(t, err); !report.OK || report.Pruned == nil || report.Pruned.OldestBlock != 15 || folder.Chain.Head() != s.Chain.Head() {
		t.Fatalf("the restored chain: %+v, %+v", report, report.Pruned)
	}

	refused(t, rewrite(t, file.Bytes(), func(all []record) []record {
		at := slices.IndexFunc(all, func(r record) bool { return r.kind == dataKind })
		return slices.Insert(all, at, record{stateKind, keyed([]byte("forged"), []byte("1"))})
	}), "", "the state is not that of block 60")
	refused(t, rewrite(t, file.Bytes(), func(all []record) []record {
		return slices.DeleteFunc(all, func(r record) bool { return r.kind == dataKind && r.payload[1] == 'u' })
	}), "", "its chain is wrong")
}
