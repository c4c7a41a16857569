package dashboardtest

import (
	"testing"

	"github.com/repute-net/repute/reputation"
	"github.com/repute-net/repute/testnet/internal/browser"
)

func TestTheLogsPageProvesAnEvent(t *testing.T) {
	n := still(t, stillNetwork(t), stranger)
	e := submit(t, n, me, reputation.PresenceDraft(true))
	n.Confirm(t)
	o := enter(t, browser.Open(t), n)

	o.visit("translog")
	o.sees(n.LogKeeper().VerifierKey())
	o.send("inclusion", "cid", e.ID().String())
	o.answered("inclusion", "Index 0 in a tree of 1")
	o.send("consistency", "from", "1", "to", "1")
	o.answered("consistency", "repute log consistency 1 1")
}
