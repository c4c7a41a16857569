package node

import (
	"context"

	"github.com/repute-net/repute/chain/finality"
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
	trusted, err := finality.Trust(n.config.Genesis, nil)
	for err == nil {
		var trail finality.Trail
		known := trusted.Committee.Number
		if trail, err = finalizer.Fetch(ctx, n.config.Host, peer, known); err != nil {
			break
		}
		trusted, err = trusted.Follow(n.config.Genesis, trail)
		// A full trail may stop short of the newest committee.
		if err == nil && (len(trail.Handovers) < finality.MaxHandovers || trusted.Committee.Number == known) {
			return snapshot.Checkpoint{Height: trail.Final.Checkpoint.Height, Block: trail.Final.Checkpoint.Block}, nil
		}
	}
	return snapshot.Checkpoint{}, err
}
