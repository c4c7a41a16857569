package dashboardtest

import (
	"testing"

	"github.com/repute-net/repute/chain/forge"
	"github.com/repute-net/repute/testnet/browser"
)

func TestTheCreditsPageShowsWhoDrawsTheDividend(t *testing.T) {
	genesis := stillNetwork(t)
	o := enter(t, browser.Open(t), still(t, genesis, forge.Key(1)))
	o.visit("credits")
	o.sees("Drawing the dividend")
	o.sees("10 credits every 30 seconds")

	o = enter(t, o.Tab, still(t, genesis, forge.Key(900)))
	o.visit("credits")
	o.sees("not registered yet")
}
