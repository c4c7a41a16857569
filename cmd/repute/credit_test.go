package main

import (
	"testing"

	"github.com/repute-net/repute/node/wire"
)

func TestAFounderSeesItsDividend(t *testing.T) {
	t.Parallel()
	home := newFolder(t)
	founder := invokeJSON[keyReport](t, "key", "new", "--data", string(home), "--json")
	genesis := fastGenesis(t, "--founder", founder.DID, "--set", "dividend=250000", "--set", "dividend_seconds=1")
	node := startNode(t, home, "--network", genesis, "--no-mine")
	var own wire.Credits
	waitFor(t, "a dividend", func() bool {
		own = invokeJSON[wire.Credits](t, on(node, "credits", "--json")...)
		return own.Balance != "0"
	})
	if !own.Drawing || own.Supply != own.Balance {
		t.Errorf("the only member has %+v", own)
	}
	invoke(t, on(node, "credits", own.Identity.Words)...).prints(0, "0.25 for each member, every 1s")
}
