package dashboardtest

import (
	"testing"
	"time"

	"github.com/repute-net/repute/chain/forge"
	"github.com/repute-net/repute/chain/params"
	"github.com/repute-net/repute/testnet/internal/browser"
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

func TestAnOwnerPaysOnlyAfterTheWarning(t *testing.T) {
	base := stillNetwork(t)
	p := base.Params
	p.Dividend, p.BlockReward = 0, 0
	genesis, err := params.New(p, base.Founders, time.UnixMilli(base.Time), params.Allocation{To: forge.Key(1).Public(), Amount: 100_000_000})
	must(t, err)
	payer := still(t, genesis, forge.Key(1))
	o := enter(t, browser.Open(t), payer)
	o.visit("credits")
	o.send("transfer", "to", forge.Key(2).Public().Account().Words().String(), "amount", "12.5")
	o.answered("transfer", "Nothing was sent")
	o.Click("#transfer [name=sure]")
	o.send("transfer")
	o.answered("transfer", "12.5 credits is sent")
	payer.Confirm(t)
	o.sees("87.5 credits")
}
