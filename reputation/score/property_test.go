package score_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/repute-net/repute/chain/params"
	"github.com/repute-net/repute/reputation/rule"
	"github.com/repute-net/repute/reputation/score"
)

// seeded returns a town with cliques, strangers and a hub. Many of its vouches
// share a time, so ties matter. Odd seeds raise max_impact, which makes every
// score depend on its vouchers' own vouches.
func seeded(seed uint64) (*params.Ruleset, score.Input) {
	random, rules := rand.New(rand.NewPCG(seed, 0)), standard()
	if seed%2 == 1 {
		rules.Vouch.MaxImpact, rules.Diversity.MinClusters = 400_000, 1+random.Int64N(5)
	}
	n := 24 + 8*random.Uint32N(10)
	in, span := people(0, int(n)), []int64{10, 150, 3000}[seed%3]
	when := func() int64 { return now - random.Int64N(span)*day - random.Int64N(2)*12_345_678 }
	context := func() rule.Context { return rule.Context(random.IntN(5) % 3 * random.IntN(2)) }
	for i := range n {
		in.Identities[i].Since, in.Identities[i].Active = when(), when()
		for range random.IntN(6) {
			in.Evidence = append(in.Evidence, score.Evidence{Holder: i, Personhood: random.IntN(3) > 0, Issuer: fmt.Sprint(random.IntN(3)), Weight: random.Int64N(rule.One) >> random.IntN(5)})
		}
		for random.IntN(4) == 0 {
			in.Marks = append(in.Marks, score.Mark{Who: i, Context: context(), Convicted: random.IntN(2) == 0, At: when(), Severity: random.Int64N(rule.One)})
		}
		targets := []uint32{random.Uint32N(n)}[:random.IntN(2)]
		for range random.IntN(9) {
			targets = append(targets, i/8*8+random.Uint32N(8))
		}
		if seed%5 == 0 {
			targets = append(targets, 0)
			in.Vouches = append(in.Vouches, score.Vouch{From: 1, To: max(i, 2), At: when()})
		}
		for _, to := range targets {
			v := score.Vouch{From: i, To: to, Context: context(), At: when()}
			if random.IntN(4) == 0 {
				v.First = min(v.At, when())
			}
			if to != i {
				in.Vouches = append(in.Vouches, v)
			}
		}
	}
	return rules, in
}

func TestScoresEqualTheOracle(t *testing.T) {
	var seen score.Reasons
	worst, compared := 0.0, 0
	for seed := range uint64(60) {
		rules, in := seeded(seed)
		got, o := compute(t, rules, in), &oracle{Input: in, rules: rules}
		o.prepare()
		for _, c := range rule.Contexts {
			for i, want := range o.scores(c) {
				gap := 100 * math.Abs(float(got.Scores[i][c].Value)-want)
				if worst, compared = max(worst, gap), compared+1; gap > 0.01 {
					t.Fatalf("seed %d, identity %d, %s: got %+v, want %f", seed, i, c, got.Scores[i][c], want)
				}
			}
		}
		for _, w := range got.Weights {
			seen |= w.Reasons
		}
	}
	if seen != math.MaxUint8 {
		t.Errorf("the inputs never give the reason that %q", (^seen).Texts())
	}
	t.Logf("%d scores differ by at most %.5f points", compared, worst)
}

func shuffled[T any](random *rand.Rand, list []T, renumber func(*T)) (moved []T, places []int) {
	moved, places = make([]T, len(list)), random.Perm(len(list))
	for from, to := range places {
		moved[to] = list[from]
		renumber(&moved[to])
	}
	return moved, places
}

func TestNeitherOrderNorNumberingMatters(t *testing.T) {
	for seed := range uint64(200) {
		rules, in := seeded(seed)
		random, other := rand.New(rand.NewPCG(seed, 1)), in
		var number []int
		other.Identities, number = shuffled(random, in.Identities, func(*score.Identity) {})
		other.Evidence, _ = shuffled(random, in.Evidence, func(e *score.Evidence) { e.Holder = uint32(number[e.Holder]) })
		other.Marks, _ = shuffled(random, in.Marks, func(m *score.Mark) { m.Who = uint32(number[m.Who]) })
		other.Vouches, _ = shuffled(random, in.Vouches, func(v *score.Vouch) { v.From, v.To = uint32(number[v.From]), uint32(number[v.To]) })
		want, got := compute(t, rules, in), compute(t, rules, other)
		for i, scores := range want.Scores {
			if got.Scores[number[i]] != scores {
				t.Fatalf("seed %d, identity %d: %+v became %+v", seed, i, scores, got.Scores[number[i]])
			}
		}
	}
}
