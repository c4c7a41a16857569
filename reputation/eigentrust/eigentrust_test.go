package eigentrust

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

// oracle is EigenTrust as its paper gives it: t = (1-a)·Cᵀt + a·p, where one
// who rates nobody well trusts p.
func oracle(g Graph, a float64) []float64 {
	given := make([]float64, g.Size)
	for _, r := range g.Ratings {
		given[r.From] += max(float64(r.Value), 0)
	}
	t := make([]float64, g.Size)
	t[0] = 1
	for range 400 {
		next, returned := make([]float64, g.Size), a
		for _, r := range g.Ratings {
			if r.Value > 0 {
				next[r.To] += (1 - a) * t[r.From] * float64(r.Value) / given[r.From]
			}
		}
		for i, sum := range given {
			if sum == 0 {
				returned += (1 - a) * t[i]
			}
		}
		for _, id := range g.Trusted {
			next[id] += returned / float64(len(g.Trusted))
		}
		t = next
	}
	return t
}

func TestPlainVectorAgreesWithFloatingPoint(t *testing.T) {
	plain := Standard()
	plain.FullWeight, plain.Distrust = 0, 0
	for seed := range 10 {
		g := randomGraph(uint64(seed), 300, 2+seed, -5)
		standing, err := newWeb(g, plain).settle(t.Context(), 0)
		if err != nil {
			t.Fatal(err)
		}
		var total, distance float64
		for _, amount := range standing {
			total += float64(amount)
		}
		for i, want := range oracle(g, 0.1) {
			distance += math.Abs(float64(standing[i])/total - want)
		}
		if distance > 1e-8 {
			t.Errorf("seed %d: the vectors are %g apart", seed, distance)
		}
	}
}

func TestOrderAndNumberingDoNotMatter(t *testing.T) {
	for seed := range uint64(10) {
		g, random := randomGraph(seed, 300, 8, -3), rand.New(rand.NewPCG(seed, 2))
		names := random.Perm(g.Size)
		other := Graph{Size: g.Size, Trusted: []uint32{uint32(names[2]), uint32(names[0]), uint32(names[1]), uint32(names[0])}}
		for _, i := range random.Perm(len(g.Ratings)) {
			r := g.Ratings[i]
			other.Ratings = append(other.Ratings, Rating{uint32(names[r.From]), uint32(names[r.To]), r.Value})
		}
		want, got := rank(t, g), rank(t, other)
		for i, name := range names {
			if got.Trust[name] != want.Trust[i] || got.Distrusted[name] != want.Distrusted[i] {
				t.Fatalf("seed %d: identity %d went from %d to %d", seed, i, want.Trust[i], got.Trust[name])
			}
		}
	}
}

func TestAFoundersRatingIsWorthTheSameAtAnySize(t *testing.T) {
	for value, want := range map[int8]int{1: 90_000, 2: 180_000, 4: 360_000, 10: 722_222} {
		for _, others := range []int{0, 1, 5000} {
			g, rated := grow(Graph{Size: 2, Trusted: []uint32{0}, Ratings: []Rating{{0, 1, value}}}, others)
			g.rateAll(g.Trusted, rated, 10)
			if trust := rank(t, g).Trust; trust[0] != One || math.Abs(float64(int(trust[1])-want)) > 1 {
				t.Errorf("+%d among %d others gave %v; want %d", value, others, trust[:2], want)
			}
		}
	}
}

func TestTheDistrustedAreSilenced(t *testing.T) {
	const founder, friend, cheat, accomplice, victim = 0, 1, 2, 3, 4
	g := Graph{Size: 5, Trusted: []uint32{founder}, Ratings: []Rating{
		{founder, friend, 10}, {founder, cheat, 3}, {founder, victim, 1},
		{cheat, accomplice, 10}, {cheat, victim, -10}, {cheat, founder, -10},
	}}
	if got := rank(t, g); got.Trust[accomplice] == 0 || !got.Distrusted[victim] || got.Distrusted[founder] {
		t.Errorf("before the blame: %+v", got)
	}
	g.Ratings = append(g.Ratings, Rating{friend, cheat, -10})
	got := rank(t, g)
	if got.Trust[cheat]+got.Trust[accomplice] != 0 || got.Trust[victim] < 89_999 || !slices.Equal(got.Distrusted, []bool{cheat: true, victim: false}) {
		t.Errorf("after the blame: %+v", got)
	}
}

func TestSplittingLosesThePowerToSmear(t *testing.T) {
	const rater, victim = 1, 2
	for size, wantDistrusted := range map[int]bool{1: true, 1000: false} {
		g, crowd := grow(Graph{Size: 3, Trusted: []uint32{0}, Ratings: []Rating{{0, rater, 5}, {0, victim, 1}}}, size)
		g.rateAll([]uint32{rater}, crowd, 10)
		g.rateAll(crowd, []uint32{victim}, -10)
		if got := rank(t, g); got.Distrusted[victim] != wantDistrusted {
			t.Errorf("blamed by %d, the victim has %d", size, got.Trust[victim])
		}
	}
}

func TestAMillionUnreachedMoveNobody(t *testing.T) {
	honest := randomGraph(1, 200, 6, -2)
	g, dust := grow(honest, 1_000_000)
	for i, id := range dust {
		g.Ratings = append(g.Ratings, Rating{id, dust[(i+1)%len(dust)], 10}, Rating{id, uint32(i % honest.Size), int8(i%21 - 10)})
	}
	want, got := rank(t, honest), rank(t, g)
	if !slices.Equal(got.Trust[:honest.Size], want.Trust) || !slices.Equal(got.Distrusted[:honest.Size], want.Distrusted) {
		t.Error("the unreached moved others")
	}
	if most := slices.Max(got.Trust[honest.Size:]); most != 0 {
		t.Errorf("one of the unreached has %d", most)
	}
}

// A rating that hands over x carries x/PreTrust in all: x, and nine tenths of
// it at each further hop.
func TestACrowdSharesWhatOneRatingCarries(t *testing.T) {
	honest := Graph{Size: 3, Trusted: []uint32{0}, Ratings: []Rating{{0, 1, 1}, {1, 2, 1}}}
	const gate = 2
	handed := int(rank(t, honest).Trust[gate]) + 1
	for _, shape := range []struct {
		name  string
		size  int
		wire  func(g *Graph, crowd []uint32)
		bound int
	}{
		{"fan", 10_000, func(g *Graph, crowd []uint32) { g.rateAll([]uint32{gate}, crowd, 10) }, 2},
		{"star", 1_000_000, func(g *Graph, crowd []uint32) {
			g.rateAll([]uint32{gate}, crowd, 10)
			g.rateAll(crowd, []uint32{gate}, 10)
		}, 10},
		{"pair", 1, func(g *Graph, crowd []uint32) { g.rateAll([]uint32{gate, crowd[0]}, []uint32{gate, crowd[0]}, 10) }, 10},
		{"clique", 300, func(g *Graph, crowd []uint32) { g.rateAll(append(crowd, gate), crowd, 10) }, 10},
		{"chain", 1000, func(g *Graph, crowd []uint32) {
			for _, id := range crowd {
				g.Ratings = append(g.Ratings, Rating{id - 1, id, 10})
			}
		}, 10},
	} {
		g, crowd := grow(honest, shape.size)
		shape.wire(&g, crowd)
		trust, total := rank(t, g).Trust[gate:], 0
		for _, each := range trust {
			total += int(each)
		}
		if best := int(slices.Max(trust)); total > shape.bound*handed || best > handed*53/10 {
			t.Errorf("%s: the crowd has %d and its best %d, from a rating that hands over %d", shape.name, total, best, handed)
		}
	}
}

func TestBadInputIsRefused(t *testing.T) {
	for _, g := range []Graph{
		{Size: -1}, {Size: MaxSize + 1}, {Size: 1, Trusted: []uint32{1}},
		{Size: 2, Ratings: []Rating{{0, 2, 1}}}, {Size: 2, Ratings: []Rating{{0, 1, -11}}},
	} {
		if _, err := Rank(t.Context(), g, Standard()); err == nil {
			t.Errorf("%+v was ranked", g)
		}
	}
	g := randomGraph(1, 10, 3, 1)
	if _, err := Rank(t.Context(), g, Settings{}); err == nil {
		t.Error("empty settings were accepted")
	}
	ended, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := Rank(ended, g, Standard()); !errors.Is(err, context.Canceled) {
		t.Errorf("an ended context gave %v", err)
	}
}

func TestWithNobodyTrustedNobodyHasTrust(t *testing.T) {
	if got := rank(t, Graph{Size: 2, Ratings: []Rating{{0, 1, 10}}}); !slices.Equal(got.Trust, []uint32{0, 0}) {
		t.Error(got)
	}
}
