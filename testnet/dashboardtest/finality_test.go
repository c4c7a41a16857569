package dashboardtest

import (
	"testing"

	"github.com/repute-net/repute/chain/forge"
	"github.com/repute-net/repute/testnet/internal/browser"
)

func TestAnOwnerJoinsAndLeavesTheCommitteesDraws(t *testing.T) {
	founder := still(t, stillNetwork(t), forge.Key(1))
	o := enter(t, browser.Open(t), founder)
	o.visit("finality")
	o.sees("No checkpoint is final yet")
	o.send("committee-join")
	o.answered("committee-join", "enters later draws")
	founder.Confirm(t)
	o.sees("Keep this node running")

	o.send("committee-leave")
	o.answered("committee-leave", "stays out")
	founder.Confirm(t)
	o.sees("stays out of the committee's draws")
}
