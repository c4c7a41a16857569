package node

import "github.com/repute-net/repute/node/juror"

// Juror returns the node's part in reports, appeals and juries.
func (n *Node) Juror() *juror.Juror { return n.juror }

func (n *Node) newJuror() *juror.Juror {
	return juror.New(juror.Config{
		Node: n, Local: n.config.DB.Local(), Work: n.work, Log: n.log,
		Current: func() bool { return n.Ready() && n.InTouch() && n.outbox.reviewed.Load() },
	})
}
