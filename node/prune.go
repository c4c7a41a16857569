package node

import (
	"context"
	"time"

	"github.com/repute-net/repute/chain/event"
	"github.com/repute-net/repute/reputation/custody"
	"github.com/repute-net/repute/reputation/ruleset"
)

const (
	// pruneEveryBlocks is how many block intervals pass between two rounds.
	pruneEveryBlocks = 20
	// pruneGap lets blocks and readers in between the steps of a long round.
	pruneGap = 20 * time.Millisecond
)

// lasting picks the events that are somebody's proof for ever: who signed a
// ruleset, and how one key came to follow another.
func lasting(e *event.Event) bool {
	switch e.Type {
	case ruleset.TypePropose, ruleset.TypeSign, custody.TypeRotate, custody.TypeRecoveryApprove:
		return true
	}
	return false
}

// IsArchive reports whether the node keeps every block.
func (n *Node) IsArchive() bool { return n.config.Archive }

// prune drops what is behind the chain's horizon, until ctx ends.
func (n *Node) prune(ctx context.Context) {
	if n.IsArchive() {
		n.warnIfPruned()
		return
	}
	round := pruneEveryBlocks * n.config.Genesis.Params.BlockInterval()
	for wait := round; ; {
		select {
		case <-ctx.Done():
			return
		case <-time.After(wait):
		}
		more, err := n.chain.Prune(ctx, lasting)
		if err != nil && ctx.Err() == nil {
			n.log.Error("could not prune old blocks", "error", err)
		}
		if wait = round; more && err == nil {
			wait = pruneGap
		}
	}
}

func (n *Node) warnIfPruned() {
	view := n.chain.View()
	defer view.Close()
	if oldest, _ := view.Oldest(); oldest > 1 {
		n.log.Warn("--archive keeps blocks from now on, but older ones are gone; for all of them, remove the folder chain inside the data folder and sync from an archive node with --archive", "oldest", oldest)
	}
}
