package poolsim_test

import (
	"reflect"
	"testing"

	"github.com/repute-net/repute/reputation/credit"
	"github.com/repute-net/repute/testnet/poolsim"
)

func simulate(t *testing.T, o poolsim.Options) poolsim.Report {
	t.Helper()
	r, err := poolsim.Simulate(t.Context(), o)
	if err != nil {
		t.Fatal(err)
	}
	return r
}

func TestHonestFeesEndWithTheFundTheOperatorOrTheAttackers(t *testing.T) {
	for _, share := range []int{0, 10, 60, 100} {
		r := simulate(t, poolsim.Options{Members: 60, Attack: 30, Share: share, Seed: 2})
		last := r.Days[len(r.Days)-1]
		if last.Members != 60 || last.Fund+r.OperatorIncome+r.AttackerIncome != 60*r.Fee || r.AttackerIncome != r.Rewards {
			t.Errorf("a share of %d%% ends with %+v; the operator has %s, and attackers %s of %s in rewards", share, last, r.OperatorIncome, r.AttackerIncome, r.Rewards)
		}
		if attacked := r.Proofs > 0 && r.Rewards > 0; attacked != (share < 100) {
			t.Errorf("a share of %d%% draws %d proofs", share, r.Proofs)
		}
	}
}

func TestWithNoAttackTheFundKeepsItsShare(t *testing.T) {
	if r := simulate(t, poolsim.Options{Members: 7, Share: 10}); r.Proofs != 0 || r.Days[len(r.Days)-1].Fund != 63*credit.One {
		t.Errorf("the report is %+v", r)
	}
}

func TestASeedFixesARun(t *testing.T) {
	o := poolsim.Options{Members: 20, Attack: 20, Seed: 1}
	first, again := simulate(t, o), simulate(t, o)
	if o.Seed++; !reflect.DeepEqual(first, again) || reflect.DeepEqual(first.Days, simulate(t, o).Days) {
		t.Error("one seed must give one run, and another seed another")
	}
}
