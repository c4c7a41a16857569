package node

import (
	"github.com/repute-net/repute/node/anonymous"
	"github.com/repute-net/repute/node/leaves"
)

// AnonymousTrees returns what the node knows of the trees of commitments.
func (n *Node) AnonymousTrees() anonymous.Trees {
	if n.finalizer.Enabled() {
		return leaves.Signed{Keeper: n.leaves, Finalizer: n.finalizer}
	}
	return leaves.Derived{Keeper: n.leaves}
}
