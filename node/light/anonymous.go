package light

import (
	"time"

	"github.com/repute-net/repute/node/anonymous"
	"github.com/repute-net/repute/node/blobs"
	"github.com/repute-net/repute/reputation"
)

// Anonymous returns what makes and checks the node's threshold proofs.
func (n *Node) Anonymous() *anonymous.Service { return n.anonymous }

func (n *Node) newAnonymous() *anonymous.Service {
	return anonymous.New(anonymous.Config{
		Genesis: n.Genesis(), Trees: n.anonymousTrees(), View: n.View,
		Self:    func() (*reputation.Identity, error) { return n.Identity(n.Key()) },
		Secret:  n.Commitment().Secret,
		Fetcher: blobs.NewRemote(n.Host(), n.log), Now: time.Now, Log: n.log,
	})
}
