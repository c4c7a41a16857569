package sim

import (
	"context"
	"sync"

	"github.com/repute-net/repute/chain"
	"github.com/repute-net/repute/chain/finality"
	"github.com/repute-net/repute/chain/mempool"
	"github.com/repute-net/repute/node/chainsync"
	"github.com/repute-net/repute/node/finalizer"
	"github.com/repute-net/repute/p2p"
	"github.com/repute-net/repute/reputation"
	"github.com/repute-net/repute/store"
)

// Rogue is a peer that serves the heaviest chain it knows, and ignores checkpoints.
type Rogue struct {
	// Place stands for the rogue in a partition.
	Place *Node
	host  *p2p.Host
}

// Copy starts a rogue with a node's main chain, and no peer.
func (n *Network) Copy(from *Node) *Rogue {
	n.t.Helper()
	place, host := n.bareHost()
	log := n.logger(place.index)
	db, err := store.OpenBackend(store.NewMemory(), n.Genesis.ID())
	place.must(err)
	copied, err := chain.Open(db, n.Genesis, reputation.NewRules(n.Genesis), log)
	place.must(err)
	view := from.Chain().View()
	defer view.Close()
	for height := range view.Head().Header.Height {
		block, err := view.BlockAt(height + 1)
		place.must(err)
		_, err = copied.Import(n.t.Context(), block)
		place.must(err)
	}
	syncer, err := chainsync.New(host, copied, mempool.New(copied, mempool.DefaultLimits(), log), log)
	place.must(err)
	ctx, stop := context.WithCancel(context.Background())
	var running sync.WaitGroup
	running.Go(func() { _ = syncer.Run(ctx) }) // it only ever returns nil
	n.endings = append(n.endings, func() {
		stop()
		running.Wait()
		place.must(db.Close())
	})
	return &Rogue{place, host}
}

// Connect dials a node once.
func (r *Rogue) Connect(to *Node) {
	n := r.Place.network
	n.t.Helper()
	_, err := r.host.Connect(n.t.Context(), n.link.Address(to.index))
	r.Place.must(err)
}

// RecordedVote returns the newest vote on a running node's disk.
func (n *Node) RecordedVote() finality.Vote {
	n.network.t.Helper()
	vote, err := finalizer.RecordedVote(n.db.Local())
	n.must(err)
	return vote
}
