package chain_test

import (
	"testing"
	"time"

	ics23 "github.com/cosmos/ics23/go"

	"github.com/repute-net/repute/chain"
	"github.com/repute-net/repute/chain/forge"
)

func TestAnAncestorsStateIsProvedAsTheChainGrowsAndReorganizes(t *testing.T) {
	g := forge.Genesis(t)
	c, rival := forge.Open(t, g, forge.Counters{}), forge.Open(t, g, forge.Counters{})
	mine := func(on *chain.Chain, gap time.Duration) *chain.Block {
		return forge.Mine(t, on, time.UnixMilli(on.Head().Header.Time).Add(gap))
	}
	take := func(into *chain.Chain, b *chain.Block) {
		if _, err := into.Import(t.Context(), b); err != nil {
			t.Fatal(err)
		}
	}
	first := mine(c, time.Second)
	take(rival, first)
	then := c.View()
	defer then.Close()

	check := func(when string) {
		now := c.View()
		defer now.Close()
		prover, err := now.ProverAt(1)
		if err != nil || now.Head().Header.StateRoot == first.Header.StateRoot {
			t.Fatalf("%s: the state has not changed, or %v", when, err)
		}
		err = then.State().Scan(nil, nil, func(key, value []byte) (bool, error) {
			proof, err := prover.Prove(key)
			if err == nil && !ics23.VerifyMembership(ics23.SmtSpec, first.Header.StateRoot[:], proof, key, value) {
				t.Errorf("%s: the proof of %q does not verify", when, key)
			}
			return true, err
		})
		if err != nil {
			t.Errorf("%s: %v", when, err)
		}
	}
	mine(c, time.Second)
	check("at first")
	mine(c, time.Second)
	check("after another block")
	for range 4 {
		take(c, mine(rival, 1100*time.Millisecond))
	}
	if c.Head() != rival.Head() {
		t.Fatal("the chain did not reorganize")
	}
	check("after a reorganization")
}
