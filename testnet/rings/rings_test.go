package rings_test

import (
	"testing"

	"github.com/repute-net/repute/testnet/rings"
)

func simulate(t testing.TB, change func(*rings.Options)) (ring, honest rings.Outcome) {
	t.Helper()
	o := rings.Defaults()
	change(&o)
	r, err := rings.Simulate(t.Context(), o)
	if err != nil {
		t.Fatal(err)
	}
	t.Logf("%+v\n  ring %+v\nhonest %+v", o, r.Colluders, r.Others)
	if r.Others.Accepted != o.Honest*o.Vouches || r.Others.MedianV == 0 {
		t.Fatal("the honest did not get their vouches")
	}
	return r.Colluders, r.Others
}

func TestARingWithoutPersonhoodGainsNoV(t *testing.T) {
	for personhood, accepted := range map[rings.Personhood]int{rings.None: 0, rings.Lapsed: 2000} {
		ring, _ := simulate(t, func(o *rings.Options) { o.Ring, o.Personhood, o.Honest, o.Vouches = 1000, personhood, 50, 2 })
		if ring.MostV != 0 || ring.Accepted != accepted || ring.Accepted+ring.Refused != 2000 {
			t.Errorf("with personhood %s, the ring has %+v", personhood, ring)
		}
	}
}

func TestARingWithPersonhoodScoresBelowEveryHonestIdentity(t *testing.T) {
	for _, c := range []struct {
		pattern      rings.Pattern
		gap, flagged int
	}{{rings.Mutual, 0, 30}, {rings.OneWay, 10, 0}} {
		ring, honest := simulate(t, func(o *rings.Options) { o.Pattern, o.GapDays = c.pattern, c.gap })
		if ring.Refused != 0 || ring.MedianV == 0 || ring.Highest >= honest.Lowest || ring.Flagged != c.flagged {
			t.Errorf("a %s ring has %+v, and the honest %+v", c.pattern, ring, honest)
		}
	}
}

func TestARingThatImitatesTheHonestStaysBelowTheirMedian(t *testing.T) {
	if ring, honest := simulate(t, func(o *rings.Options) { o.Pattern, o.GapDays = rings.Random, 10 }); ring.Refused != 0 || ring.Highest >= honest.Median {
		t.Errorf("the ring has %+v, and the honest %+v", ring, honest)
	}
}

func TestOptionsOutOfRangeAreRefused(t *testing.T) {
	for _, spoil := range []func(*rings.Options){
		func(o *rings.Options) { o.Ring = 5 },
		func(o *rings.Options) { o.GapDays = -1 },
		func(o *rings.Options) { o.Pattern = "star" },
		func(o *rings.Options) { o.Personhood = "" },
	} {
		o := rings.Defaults()
		spoil(&o)
		if _, err := rings.Simulate(t.Context(), o); err == nil {
			t.Errorf("%+v was accepted", o)
		}
	}
}

// BenchmarkLargeRings logs the size at which a ring passes for a community.
func BenchmarkLargeRings(b *testing.B) {
	for b.Loop() {
		for _, size := range []int{60, 100, 300} {
			simulate(b, func(o *rings.Options) { o.Ring, o.Pattern, o.GapDays = size, rings.Random, 10 })
		}
	}
}
