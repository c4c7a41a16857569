package node

import "github.com/repute-net/repute/node/bundle"

// Prover returns what proves records and scores at the final checkpoint.
func (n *Node) Prover() *bundle.Prover { return n.prover }
