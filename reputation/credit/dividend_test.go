package credit

import (
	"math/rand/v2"
	"testing"
	"time"

	"github.com/repute-net/repute/chain"
	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/chain/params"
	"github.com/repute-net/repute/reputation/rule"
	"github.com/repute-net/repute/store"
)

const day = 24 * 60 * 60 * 1000

// bank is an empty state under the standard parameters, at a midnight.
type bank struct {
	*testing.T
	*rule.Change
}

func newBank(t *testing.T) bank {
	state, p := store.NewOverlay(store.NewMemory().View()), params.Standard()
	block := &chain.BlockContext{Time: time.Date(2030, time.January, 1, 0, 0, 0, 0, time.UTC).UnixMilli()}
	return bank{t, &rule.Change{View: &rule.View{State: state, Params: &p, Block: block}, Overlay: state}}
}

func (b bank) must(err error) {
	b.Helper()
	if err != nil {
		b.Fatal(err)
	}
}

func (b bank) holds(a identity.Account, want Amount) {
	b.Helper()
	if got, err := Balance(b.View, a); err != nil || got != want {
		b.Fatalf("account %d holds %s, %v; want %s", a[0], got, err, want)
	}
}

func (b bank) totals() Totals {
	b.Helper()
	t, err := TotalsOf(b.View)
	b.must(err)
	return t
}

func TestTheDividendFallsDueAtMidnight(t *testing.T) {
	b, a := newBank(t), identity.Account{1}
	b.must(StartDividend(b.Change, a))
	b.Block.Time += day - 1
	b.holds(a, 0)
	if next := b.totals().NextAt; next != b.Block.Time+1 {
		t.Errorf("the next dividend is at %d, and now is %d", next, b.Block.Time)
	}
	b.Block.Time++
	b.holds(a, 10*One)
	b.holds(identity.Account{2}, 0)
}

func TestLeavingAndRejoiningEarnsNoMore(t *testing.T) {
	b, steady, restless := newBank(t), identity.Account{1}, identity.Account{2}
	b.must(StartDividend(b.Change, steady))
	for range 3 * 24 {
		b.must(StartDividend(b.Change, restless))
		b.Block.Time += day / 24
		b.must(StopDividend(b.Change, restless))
	}
	b.Block.Time += day
	b.holds(steady, 40*One)
	b.holds(restless, 30*One)
}

func TestBalancesAgreeWithPayingEachMemberEachDay(t *testing.T) {
	b, random := newBank(t), rand.New(rand.NewPCG(1, 2))
	var member [8]bool
	var paid [8]Amount
	for range 2000 {
		before := b.Block.Time / day
		b.Block.Time += random.Int64N(3) * random.Int64N(day)
		var want Totals
		for i := range member {
			if member[i] {
				paid[i] += Amount(b.Block.Time/day-before) * 10 * One
				want.Members++
			}
			b.holds(identity.Account{byte(i)}, paid[i])
			want.Supply += paid[i]
		}
		if got := b.totals(); got.Supply != want.Supply || got.Members != want.Members {
			t.Fatalf("the totals are %+v; want %+v", got, want)
		}
		i := random.IntN(len(member))
		if member[i] = random.IntN(2) == 0; member[i] {
			b.must(StartDividend(b.Change, identity.Account{byte(i)}))
		} else {
			b.must(StopDividend(b.Change, identity.Account{byte(i)}))
		}
	}
}

// crowd makes an account one of ten million members.
func (b bank) crowd(a identity.Account) {
	b.must(StartDividend(b.Change, a))
	m, err := mintNow(b.View)
	b.must(err)
	m.Members = 10_000_000
	mints.Put(b.Change, m)
}

func TestTenMillionMembersArePaidInFullForACentury(t *testing.T) {
	b, a := newBank(t), identity.Account{1}
	b.crowd(a)
	b.Block.Time += 36_525 * day
	b.holds(a, 365_250*One)
	if got := b.totals(); got.Supply != 3_652_500_000_000*One || got.Dividend != 10*One {
		t.Errorf("the totals are %+v", got)
	}
}

func TestTheLargestDividendStopsAtTheCeiling(t *testing.T) {
	b, a := newBank(t), identity.Account{1}
	b.must(b.Params.Set("dividend=1000000000000"))
	b.must(b.Params.Set("dividend_seconds=1"))
	b.must(StartDividend(b.Change, a))
	b.Block.Time += 36_525 * day
	b.holds(a, supplyCeiling)
	if got := b.totals(); got.Supply != supplyCeiling || got.Dividend != 0 {
		t.Errorf("the totals are %+v", got)
	}
	b.must(StopDividend(b.Change, a))
	b.holds(a, supplyCeiling)
}
