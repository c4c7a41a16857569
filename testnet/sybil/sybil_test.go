package sybil_test

import (
	"reflect"
	"testing"

	"github.com/repute-net/repute/testnet/sybil"
)

func simulate(t *testing.T, o sybil.Options) map[sybil.Limits]sybil.Run {
	t.Helper()
	report, err := sybil.Simulate(t.Context(), o)
	if err != nil {
		t.Fatal(err)
	}
	runs := map[sybil.Limits]sybil.Run{}
	for _, run := range report.Runs {
		runs[run.Limits] = run
	}
	return runs
}

func final(run sybil.Run) int { return run.Sybils[len(run.Sybils)-1] }

func TestEachRuleHoldsTheRegionBack(t *testing.T) {
	o := sybil.Options{Honest: 500, Colluders: 5, Days: 150, Cap: 480, Seed: 1}
	runs := simulate(t, o)
	// Each Sybil needs a colluder's certification. A colluder has 93 in stock,
	// and a turn every 5 days.
	stock, turns := 93*o.Colluders, o.Days/5*o.Colluders

	all := runs[sybil.Limits{Stock: true, Period: true, Distance: true}]
	if n := final(all); n > turns || n < turns/2 || all.HonestLeft != o.Honest {
		t.Errorf("under all rules, %d turns made %d Sybils, and %d of the honest are left", turns, n, all.HonestLeft)
	}
	hasty := runs[sybil.Limits{Stock: true, Distance: true}]
	if n := final(hasty); hasty.Sybils[0] != n || n > stock || n <= turns {
		t.Errorf("without the period, a stock of %d made %d Sybils, %d on the first day", stock, n, hasty.Sybils[0])
	}
	if run := runs[sybil.Limits{Distance: true}]; !run.Capped {
		t.Errorf("without the stock as well, the region stopped at %d", final(run))
	}
	if run := runs[sybil.Limits{Stock: true, Period: true}]; !run.Capped || len(run.Sybils) < 90 {
		t.Errorf("without the distance rule, the region has %d on day %d", final(run), len(run.Sybils))
	}
}

func TestFewerColludersThanSigQtyMakeNobody(t *testing.T) {
	for limits, run := range simulate(t, sybil.Options{Honest: 50, Colluders: 4, Days: sybil.MaxDays, Cap: 10}) {
		if final(run) != 0 || run.HonestLeft != 50 {
			t.Errorf("under %+v there are %d Sybils and %d honest members", limits, final(run), run.HonestLeft)
		}
	}
}

func TestSybilSentriesExpelNobody(t *testing.T) {
	o := sybil.Options{Honest: 50, Colluders: 5, Days: 380, Cap: 400, Seed: 1, Sentries: true}
	run := simulate(t, o)[sybil.Limits{Stock: true, Period: true, Distance: true}]
	if len(run.Sybils) < o.Days || final(run) < o.Honest || run.HonestLeft != o.Honest {
		t.Errorf("on day %d there are %d Sybils and %d honest members", len(run.Sybils), final(run), run.HonestLeft)
	}
}

func TestARunRepeats(t *testing.T) {
	o := sybil.Options{Honest: 50, Colluders: 6, Days: 40, Cap: 20, Seed: 7, Scattered: true, Sentries: true}
	if first, second := simulate(t, o), simulate(t, o); !reflect.DeepEqual(first, second) {
		t.Errorf("%+v\nthen %+v", first, second)
	}
}
