package dashboardtest

import (
	"testing"

	"github.com/repute-net/repute/node/nodetest"
	"github.com/repute-net/repute/testnet/internal/browser"
)

func TestTheScorePageVouchesAndShowsWhatIsToCome(t *testing.T) {
	n := still(t, stillNetwork(t), me)
	nodetest.Eventually(t, "the node claims presence", func() bool { return n.Pool().Len() > 0 })
	o := enter(t, browser.Open(t), n)
	o.visit("score")
	o.WaitText("#score-value", "40.00")
	words := alice.Public().Account().Words().String()
	o.send("vouch", "to", words)
	o.answered("vouch", "Vouched for "+words+" in general")
	n.Confirm(t)
	o.WaitText(`[data-key="Vouches given"]`, words)
	o.send("score-lookup", "who", words)
	o.WaitText(`[data-key="Since the table"]`, "a vouch by "+me.Public().Account().Words().String())
}
