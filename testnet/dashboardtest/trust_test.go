package dashboardtest

import (
	"testing"

	"github.com/repute-net/repute/node/nodetest"
	"github.com/repute-net/repute/testnet/internal/browser"
)

func TestTheTrustPageRatesAndShowsBothSides(t *testing.T) {
	n := still(t, stillNetwork(t), me)
	nodetest.Eventually(t, "the node claims presence", func() bool { return n.Pool().Len() == 1 })
	o := enter(t, browser.Open(t), n)
	o.visit("trust")
	o.WaitText("#trust-value", "1")
	words := alice.Public().Account().Words().String()
	o.send("rate", "to", words, "value", "-7")
	o.answered("rate", "Rated "+words+" −7")
	n.Confirm(t)
	o.WaitText(`[data-key="Ratings given"]`, words)
	o.send("trust-lookup", "who", words)
	o.WaitText(`[data-key="Ratings received"]`, me.Public().Account().Words().String())
}
