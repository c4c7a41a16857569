package logkeeper_test

import (
	"context"
	"errors"
	"log/slog"
	"sync"
	"testing"
	"time"

	"github.com/repute-net/repute/chain"
	"github.com/repute-net/repute/chain/event"
	"github.com/repute-net/repute/chain/forge"
	"github.com/repute-net/repute/chain/params"
	"github.com/repute-net/repute/chain/translog"
	"github.com/repute-net/repute/node/logkeeper"
	"github.com/repute-net/repute/node/nodetest"
	"github.com/repute-net/repute/p2p"
	"github.com/repute-net/repute/store"
)

type peer struct {
	*logkeeper.Keeper
	db    *store.DB
	chain *chain.Chain
	host  *p2p.Host
}

func newPeer(t *testing.T, g *params.Genesis) (p peer) {
	var err error
	p.db, err = store.OpenBackend(store.NewMemory(), g.ID())
	must(t, err)
	p.chain, err = chain.Open(p.db, g, forge.Counters{}, nil)
	must(t, err)
	p.host, err = p2p.New(p2p.Config{Network: g.ID(), Listen: []string{"/ip4/127.0.0.1/tcp/0"}, LoopbackOnly: true})
	must(t, err)
	t.Cleanup(func() { _ = p.host.Close() })
	p.Keeper, err = logkeeper.Open(p.chain, p.host, p.db.Local(), slog.New(slog.DiscardHandler))
	must(t, err)
	return p
}

// grow mines blocks of one event each.
func (p peer) grow(t *testing.T, count int) (blocks []*chain.Block, last event.ID) {
	g := p.chain.Genesis()
	for range count {
		at := time.UnixMilli(p.chain.Head().Header.Time + g.Params.BlockSeconds*1000)
		e := forge.Change{Name: "a", By: 1}.Sign(t, g, 1, at, event.NewNonce())
		blocks, last = append(blocks, forge.Mine(t, p.chain, at, e)), e.ID()
	}
	return blocks, last
}

func (p peer) leafIndex(id event.ID) (uint64, error) {
	view := p.chain.View()
	defer view.Close()
	return view.LeafIndex(translog.LeafHash(id))
}

func TestWithNoCommitteeOnlyDeepBlocksAreSignedFor(t *testing.T) {
	g, err := params.New(forge.Genesis(t, "keep_blocks=192").Params, nil, time.Now().Add(-time.Hour))
	must(t, err)
	p := newPeer(t, g)
	p.grow(t, 8)
	view := p.chain.View()
	defer view.Close()
	log, err := view.Log()
	must(t, err)
	if got, err := p.Settled(view, log); err != nil || got != (logkeeper.Settled{Height: 2, Size: 2, ByDepth: true}) {
		t.Errorf("got %+v, %v", got, err)
	}
}

func TestMissingLeavesComeFromAnHonestPeer(t *testing.T) {
	g := forge.Genesis(t)
	honest, other, joiner := newPeer(t, g), newPeer(t, g), newPeer(t, g)
	blocks, id := honest.grow(t, 3)
	other.grow(t, 3)
	must(t, joiner.chain.ImportRun(t.Context(), blocks))
	// A snapshot brings the state, and none of the log's records.
	tx := joiner.db.Begin()
	must(t, tx.Data().Scan([]byte{translog.Prefix}, nil, func(key, _ []byte) (bool, error) {
		tx.Data().Delete(key)
		return true, nil
	}))
	must(t, tx.Commit(true))
	if _, err := joiner.leafIndex(id); !errors.Is(err, translog.ErrIncomplete) {
		t.Fatalf("got %v", err)
	}

	ctx, stop := context.WithCancel(t.Context())
	var running sync.WaitGroup
	defer running.Wait()
	defer stop()
	running.Go(func() { _ = joiner.host.Run(ctx) })
	running.Go(func() { joiner.Run(ctx) })
	for _, p := range []peer{other, honest} {
		_, err := joiner.host.Connect(ctx, p.host.Addrs()[0])
		must(t, err)
	}
	nodetest.Eventually(t, "the leaf is found", func() bool {
		index, err := joiner.leafIndex(id)
		return err == nil && index == 2
	})
}
