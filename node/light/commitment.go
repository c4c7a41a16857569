package light

import (
	"context"

	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/node/commitments"
)

// Commitment returns what looks after the identity's own commitment.
func (n *Node) Commitment() *commitments.Owner {
	return &commitments.Owner{
		Node: n, Key: func() *identity.PrivateKey { return n.config.Key },
		Changed: n.nextCheckpoint, Current: n.Ready, Unasked: n.config.PublishCommitment, Log: n.log,
	}
}

func (n *Node) keepCommitted(ctx context.Context) error {
	n.Commitment().Run(ctx)
	return nil
}
