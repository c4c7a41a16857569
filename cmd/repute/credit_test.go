package main

import (
	"path/filepath"
	"testing"

	"github.com/repute-net/repute/chain/forge"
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

func TestAnAllocationCanBeTransferred(t *testing.T) {
	t.Parallel()
	home, friend := newFolder(t), forge.Key(2).Public()
	own := invokeJSON[keyReport](t, "key", "new", "--data", string(home), "--json").DID
	node := startNode(t, home, "--network", fastGenesis(t, "--founder", own, "--founder", friend.DID(),
		"--allocate", own+"=1000.5", "--set", "dividend=0", "--set", "block_reward=0"))
	invoke(t, on(node, "transfer")...).fails(2, "IDENTITY CREDITS")
	words := friend.Account().Words().String()
	invoke(t, on(node, "transfer", words, "0.0000001", "--yes")...).fails(2, "6 decimals")
	invoke(t, on(node, "transfer", words, "1001", "--yes")...).prints(1)
	invoke(t, on(node, "transfer", words, "0.25", "--yes")...).prints(0, "Paid 0.25 credits to "+words)
	if got := invokeJSON[wire.Credits](t, on(node, "credits", "--json")...); got.Spendable != "1000.25" || got.Supply != "1000.5" {
		t.Errorf("the sender has %+v", got)
	}
}

func TestABadAllocationIsRefused(t *testing.T) {
	did, out := forge.Key(1).Public().DID(), filepath.Join(t.TempDir(), "genesis.json")
	for allocation, want := range map[string]string{
		did: "DID=CREDITS", did + "=ten": "not an amount", did + "=0": "from a millionth",
		did + "=1000000000.000001": "to 1000000000 credits", did + "=2": "two allocations",
	} {
		invoke(t, "network", "new", "--out", out, "--allocate", did+"=1", "--allocate", allocation).fails(2, want)
	}
}
