package rulesim_test

import (
	"testing"
	"time"

	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/chain/params"
	"github.com/repute-net/repute/chain/refusal"
	"github.com/repute-net/repute/reputation/rule"
	"github.com/repute-net/repute/reputation/trust"
	"github.com/repute-net/repute/testnet/rulesim"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func TestARatingReachesTheTableInOneForkOnly(t *testing.T) {
	p, founder, newcomer := rulesim.FreeEntry(params.Fast()), rulesim.Key(0), rulesim.Key(1)
	rated, err := rulesim.New(p, []identity.PublicKey{founder.Public()})
	must(t, err)
	must(t, rated.Advance(time.Second, identity.Account{}))
	rating := trust.RatingDraft(newcomer.Public(), 10)
	if err := rated.Do(founder, rating); refusal.CodeOf(err) != rule.NotRegistered {
		t.Fatalf("rating an unknown key: %v", err)
	}
	must(t, rated.Register(newcomer))
	unrated, err := rated.Fork(p)
	must(t, err)
	must(t, rated.Do(founder, rating))

	for w, want := range map[*rulesim.World]bool{rated: true, unrated: false} {
		for range 3 * p.ScoringPeriodBlocks {
			must(t, w.Advance(time.Second, identity.Account{}))
		}
		table, err := w.View().Table()
		must(t, err)
		if got := table.Trust(newcomer.Public().Account()); table.Height() == 0 || (got > 0) != want {
			t.Errorf("the table of block %d gives a trust of %d; rated: %t", table.Height(), got, want)
		}
	}
}

func TestEqualFoundersMakeTheSameNetwork(t *testing.T) {
	founders := []identity.PublicKey{rulesim.Key(1).Public()}
	first, err := rulesim.New(params.Standard(), founders)
	must(t, err)
	second, err := rulesim.New(params.Standard(), founders)
	must(t, err)
	if first.Network() != second.Network() {
		t.Errorf("the networks are %x and %x, so a seeded simulation would vary", first.Network(), second.Network())
	}
}
