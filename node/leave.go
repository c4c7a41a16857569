package node

import (
	"context"
	"time"

	"github.com/repute-net/repute/chain/event"
)

const (
	// leaveTimeout bounds the goodbye, inside the ten seconds that Docker
	// allows between SIGTERM and SIGKILL.
	leaveTimeout = 8 * time.Second
	// linger lets a block that we just found leave before the host closes.
	linger = 200 * time.Millisecond
)

// leave gives up presence, so that nobody can challenge the stopped node.
func (n *Node) leave(ctx context.Context) {
	ctx, cancel := context.WithTimeout(ctx, leaveTimeout)
	defer cancel()
	id, err := n.agent.Leave(ctx)
	if err != nil {
		n.log.Warn("could not give up presence; one challenge may go unanswered", "error", err)
		return
	}
	if id.IsZero() {
		return
	}
	heard := false
	if goodbye, pending := n.pool.Get(id); pending {
		heard = n.syncer.Deliver(ctx, goodbye) > 0
	}
	// A peer's mempool is lost if that peer stops too, so a block is better
	// wherever one can be had in time.
	quick := n.config.Genesis.Params.BlockInterval() < leaveTimeout
	wait := (heard && quick) || (!heard && !n.config.NoMine)
	confirmed := wait && n.outdated() == nil && n.awaitBlock(ctx, id)
	if (heard || confirmed && n.InTouch()) || !n.company.expected.Load() {
		n.log.Info("gave up presence; this identity can't be challenged while the node is stopped", "cid", id)
		return
	}
	n.log.Warn("no peer heard that this node is leaving; one challenge may go unanswered", "cid", id)
}

// awaitBlock reports whether an event was confirmed before ctx ended.
func (n *Node) awaitBlock(ctx context.Context, id event.ID) bool {
	for {
		changed := n.chain.Changed()
		view := n.chain.View()
		_, err := view.FindEvent(id)
		view.Close()
		if err == nil {
			break
		}
		if !n.config.NoMine {
			_ = n.miner.Rush() // fails only if it is rushing already
		}
		select {
		case <-ctx.Done():
			return false
		case <-changed:
		}
	}
	if n.company.connected() {
		select {
		case <-ctx.Done():
		case <-time.After(linger):
		}
	}
	return true
}
