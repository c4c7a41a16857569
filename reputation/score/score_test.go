package score_test

import (
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"math"
	"testing"

	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/chain/params"
	"github.com/repute-net/repute/reputation/rule"
	"github.com/repute-net/repute/reputation/score"
)

const (
	day = 86_400_000
	now = 20_000 * day
)

func standard() *params.Ruleset {
	rules := params.StandardRuleset()
	return &rules
}

// people returns n new identities, of which the first few have full personhood.
func people(persons, n int) score.Input {
	in := score.Input{Now: now, Day: day, Identities: make([]score.Identity, n)}
	for i := range n {
		hash := sha256.Sum256(fmt.Append(nil, i))
		in.Identities[i] = score.Identity{Account: identity.Account(hash[:]), Since: now, Active: now}
		if i < persons {
			in.Evidence = append(in.Evidence, score.Evidence{Holder: uint32(i), Personhood: true, Issuer: "wot", Weight: rule.One})
		}
	}
	return in
}

// vouch adds general vouches of an age in days.
func vouch(in *score.Input, age int64, from uint32, to ...uint32) {
	for _, i := range to {
		in.Vouches = append(in.Vouches, score.Vouch{From: from, To: i, At: now - age*day})
	}
}

func compute(t testing.TB, rules *params.Ruleset, in score.Input) score.Result {
	t.Helper()
	result, err := score.Compute(t.Context(), rules, in)
	if err != nil {
		t.Fatal(err)
	}
	return result
}

func TestTheWorkedExample(t *testing.T) {
	in := people(4, 4)
	in.Identities[0].Since = now - 45*day
	for _, weight := range []int64{300_000, 500_000} {
		in.Evidence = append(in.Evidence, score.Evidence{Issuer: "college", Weight: weight})
	}
	vouch(&in, 0, 1, 0)
	vouch(&in, 0, 2, 0)
	vouch(&in, 120, 3, 0)
	in.Marks = []score.Mark{{Context: rule.Commerce, At: now - 180*day, Severity: 400_000}}
	rules := standard()
	rules.Diversity.OverlapThreshold = rule.One // four identities overlap entirely
	got := compute(t, rules, in).Scores[0]
	want := [...]rule.Score{
		rule.General:  {Value: 573_388, K: rule.One, A: 500_000, V: 353_553, R: 200_000, T: 100_000},
		rule.Commerce: {Value: 485_000, K: rule.One, A: 500_000, R: 200_000, T: 100_000},
		rule.Hiring:   {Value: 505_000, K: rule.One, A: 500_000, T: 100_000},
	}
	if got != want {
		t.Errorf("got %+v\nwant %+v", got, want)
	}
}

func TestDetectionsLowerAVouchAndFlagOnlyItsGiver(t *testing.T) {
	const patterns = score.DenseCore | score.Reciprocal | score.Spraying
	core := func(age, gap int64) func(*score.Input) {
		return func(in *score.Input) {
			for from := range uint32(3) {
				vouch(in, age+int64(from)*gap, from, 5, 6, 7)
			}
		}
	}
	chain := func(length uint32) func(*score.Input) {
		return func(in *score.Input) {
			for from := range length {
				vouch(in, 0, from, (from+1)%length)
			}
		}
	}
	for name, c := range map[string]struct {
		build  func(*score.Input)
		reason score.Reasons
		flag   rule.Flags
	}{
		"a sudden core":    {core(0, 3), score.DenseCore, rule.DenseCore},
		"an old core":      {core(121, 0), score.DenseCore, 0},
		"a slow core":      {core(0, 8), 0, 0},
		"a pair":           {chain(2), score.Reciprocal, rule.Reciprocal},
		"a triangle":       {chain(3), score.Reciprocal, rule.Reciprocal},
		"a square":         {chain(4), 0, 0},
		"one friend of 3":  {func(in *score.Input) { vouch(in, 0, 0, 1, 2, 3); vouch(in, 0, 1, 0) }, score.Reciprocal, 0},
		"a burst":          {func(in *score.Input) { vouch(in, 0, 0, 3, 4, 5, 6, 7) }, score.Spraying, rule.Spraying},
		"a slower burst":   {func(in *score.Input) { vouch(in, 0, 0, 3, 4, 5, 6); vouch(in, 8, 0, 7) }, 0, 0},
		"a backed voucher": {func(in *score.Input) { vouch(in, 0, 0, 3, 4, 5, 6, 7); vouch(in, 0, 1, 0); vouch(in, 0, 2, 0) }, 0, 0},
	} {
		in := people(8, 8)
		c.build(&in)
		got := compute(t, standard(), in)
		if w := got.Weights[0]; w.Reasons&patterns != c.reason || w.Gives <= 0 || c.reason != 0 && w.Q > w.Recency/10*7 {
			t.Errorf("%s: the vouch weighs %+v", name, w)
		}
		if giver, subject := got.Scores[0][rule.General].Flags, got.Scores[5][rule.General].Flags; giver != c.flag || subject != 0 {
			t.Errorf("%s: the giver has the flags %b, and a subject %b", name, giver, subject)
		}
	}
}

func TestAConvictionWithinTheWindowCostsTheBond(t *testing.T) {
	for name, c := range map[string]struct {
		vouch     score.Vouch
		convicted bool
		want      int32
	}{
		"on the last day":    {score.Vouch{At: now - 90*day}, true, 50_000},
		"just too late":      {score.Vouch{At: now - 90*day - 1}, true, 0},
		"before the vouch":   {score.Vouch{At: now + 1}, true, 0},
		"renewed afterwards": {score.Vouch{At: now + 1, First: now - day}, true, 50_000},
		"another mark":       {score.Vouch{At: now - day}, false, 0},
	} {
		in := people(4, 4)
		vouch(&in, 0, 0, 2)
		vouch(&in, 0, 3, 0)
		c.vouch.To = 1
		in.Vouches = append(in.Vouches, c.vouch)
		before := compute(t, standard(), in)
		in.Marks = []score.Mark{{Who: 1, Convicted: c.convicted, At: now, Severity: 1}}
		after := compute(t, standard(), in)
		ownFell, givenFell := after.Scores[0][0].V < before.Scores[0][0].V, after.Scores[2][0].V < before.Scores[2][0].V
		if after.Bonds[0] != c.want || ownFell != (c.want > 0) || givenFell != (c.want > 0) {
			t.Errorf("%s: forfeited %d; its V fell: %t; its vouchee's: %t", name, after.Bonds[0], ownFell, givenFell)
		}
	}
}

func TestOneClusterCannotReachTheCap(t *testing.T) {
	const n = 200
	diverse, ring := people(n, n), people(n, n)
	for from := uint32(2); from < n; from++ {
		vouch(&diverse, 0, from, 0)
		vouch(&ring, 0, from, 0, 1)
	}
	if d, r := compute(t, standard(), diverse).Scores[0][0].V, compute(t, standard(), ring).Scores[0][0].V; d != 900_000 || r != 650_250 {
		t.Errorf("V is %d with diverse vouchers and %d with one cluster", d, r)
	}
}

func TestTheBudgetIsExactForEveryScore(t *testing.T) {
	rules := standard()
	for value := range int64(rule.One + 1) {
		if got, want := score.Budget(rules, value), int64(2+1.2*math.Log1p(float64(value)/1e4)); got != want {
			t.Fatalf("a score of %d millionths has a budget of %d, want %d", value, got, want)
		}
	}
}

func TestMalformedInputIsRefused(t *testing.T) {
	for name, spoil := range map[string]func(*score.Input){
		"no day":             func(in *score.Input) { in.Day = 0 },
		"an unknown holder":  func(in *score.Input) { in.Evidence[0].Holder = 2 },
		"a negative weight":  func(in *score.Input) { in.Evidence[0].Weight = -1 },
		"an unknown vouchee": func(in *score.Input) { vouch(in, 0, 0, 2) },
		"a vouch for itself": func(in *score.Input) { vouch(in, 0, 0, 0) },
		"an unknown context": func(in *score.Input) { in.Marks = []score.Mark{{Context: 3}} },
	} {
		in := people(2, 2)
		spoil(&in)
		if _, err := score.Compute(t.Context(), standard(), in); err == nil {
			t.Errorf("%s was accepted", name)
		}
	}
}

func TestACancelledComputationStops(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := score.Compute(ctx, standard(), people(2, 2)); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}
