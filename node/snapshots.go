package node

import (
	"context"

	"github.com/repute-net/repute/node/finalizer"
	"github.com/repute-net/repute/node/snapshot"
	"github.com/repute-net/repute/p2p"
	"github.com/repute-net/repute/reputation"
)

// Snapshots returns what serves snapshots, and joins by one.
func (n *Node) Snapshots() *snapshot.Service { return n.snapshots }

func (n *Node) newSnapshots() *snapshot.Service {
	return snapshot.New(snapshot.Config{
		Host: n.config.Host, Chain: n.chain, DB: n.config.DB, Syncer: n.syncer, Tables: reputation.NewTableKeeper(n.chain, n.log),
		Final: n.finalOf, Archive: n.config.Archive, Log: n.log,
	})
}

// finalOf returns a peer's newest final checkpoint, verified from the genesis.
func (n *Node) finalOf(ctx context.Context, peer p2p.PeerID) (snapshot.Checkpoint, error) {
	trail, err := finalizer.Fetch(ctx, n.config.Host, peer, 0)
	if err == nil {
		_, err = trail.Verify(n.config.Genesis)
	}
	if err != nil {
		return snapshot.Checkpoint{}, err
	}
	return snapshot.Checkpoint{Height: trail.Final.Checkpoint.Height, Block: trail.Final.Checkpoint.Block}, nil
}
