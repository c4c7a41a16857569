package dashboardtest

import (
	"testing"

	"github.com/repute-net/repute/testnet/internal/browser"
)

func TestAFreeIdentityIsPublishedAndLookedUpFromTheDashboard(t *testing.T) {
	genesis := stillNetwork(t)
	free, founder := still(t, genesis, stranger), still(t, genesis, me)
	_, err := free.Host().Connect(t.Context(), founder.Host().Addrs()[0])
	must(t, err)
	o := enter(t, browser.Open(t), free)
	words := free.Key().Account().Words().String()

	o.visit("directory")
	o.send("publish", "display", hostile)
	o.WaitText("#own-words", words)
	o.send("lookup", "subject", words)
	o.answered("lookup", "Free identity")
	o.seesAsText("#lookup")
	o.send("withdraw")
	o.sees("Nothing is published")

	o.visit("peers")
	o.sees(founder.Key().Account().Words().String())
	o.sees("routing")
}
