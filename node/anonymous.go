package node

import (
	"time"

	"github.com/repute-net/repute/node/anonymous"
)

// Anonymous returns what makes and checks the node's threshold proofs.
func (n *Node) Anonymous() *anonymous.Service { return n.anonymous }

func (n *Node) newAnonymous() *anonymous.Service {
	return anonymous.New(anonymous.Config{
		Genesis: n.config.Genesis, Trees: n.AnonymousTrees(), View: n.View, Self: n.Self,
		Secret:  n.Commitment().Secret,
		Fetcher: n.blobs, Keeper: n.blobs, Dev: n.config.SelfSufficient, Local: n.config.DB.Local(), Now: time.Now, Log: n.log,
	})
}
