package node

import (
	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/node/blobs"
)

// Blobs returns the node's public files, and its way to those of others.
func (n *Node) Blobs() *blobs.Blobs { return n.blobs }

func (n *Node) openBlobs() (err error) {
	n.blobs, err = blobs.Open(blobs.Config{
		Host: n.config.Host, Local: n.config.DB.Local(), Standing: n.standing, Self: n.Account, Log: n.log,
		Authenticated: func(key identity.PublicKey) (bool, error) {
			found, err := n.identityOf(key)
			return err == nil && found != nil && found.Authenticated(), err
		},
	})
	return err
}
