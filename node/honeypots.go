package node

import (
	"context"

	"github.com/repute-net/repute/chain/event"
	"github.com/repute-net/repute/node/chainsync"
	"github.com/repute-net/repute/node/honeypot"
	"github.com/repute-net/repute/p2p"
)

func (n *Node) newHoneypots() *honeypot.Trap {
	c := n.config
	return honeypot.New(honeypot.Config{
		Genesis: c.Genesis, Signer: n.signer, Anonymous: c.Anonymous, Manual: c.NoHoneypots,
		Peers: n.standing.Peers, Demote: c.Host.Demote, Log: n.log,
		Push: func(ctx context.Context, to p2p.PeerID, e *event.Event) (bool, error) {
			return chainsync.Push(ctx, c.Host, to, e)
		},
	})
}

// Honeypots returns what finds the peers that answer challenges unchecked.
func (n *Node) Honeypots() *honeypot.Trap { return n.honeypots }
