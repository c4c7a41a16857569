package node

import (
	"github.com/repute-net/repute/node/anonymous"
	"github.com/repute-net/repute/node/commitments"
	"github.com/repute-net/repute/node/leaves"
)

// AnonymousTrees returns what the node knows of the trees of commitments.
func (n *Node) AnonymousTrees() anonymous.Trees {
	if n.finalizer.Enabled() {
		return leaves.Signed{Keeper: n.leaves, Finalizer: n.finalizer}
	}
	return leaves.Derived{Keeper: n.leaves}
}

// Commitment returns what looks after the identity's own commitment.
func (n *Node) Commitment() *commitments.Owner {
	return &commitments.Owner{
		Node: n, Key: n.signer, Changed: n.chain.Changed, Unasked: n.config.PublishCommitment, Log: n.log,
		Current: func() bool { return n.Ready() && n.outbox.reviewed.Load() },
	}
}
