package node

import (
	"github.com/repute-net/repute/node/issuer"
	"github.com/repute-net/repute/reputation/credential/jws"
)

// Issuer returns what issues credentials, and serves and mirrors status lists.
func (n *Node) Issuer() *issuer.Office { return n.issuer }

func (n *Node) openIssuer() (err error) {
	n.issuer, err = issuer.Open(issuer.Config{
		Node: n, Local: n.config.DB.Local(), Log: n.log,
		Signer:  func() jws.Signer { return n.signer() },
		Settled: func() bool { return n.Ready() && n.InTouch() && n.outbox.reviewed.Load() },
	})
	return err
}
