package node

import "github.com/repute-net/repute/node/signin/proof"

// Prove signs a sign-in statement with the node's key. Only the owner's explicit
// approval may lead here.
func (n *Node) Prove(statement proof.Statement) (proof.Statement, error) {
	return proof.Sign(n.signer(), statement)
}
