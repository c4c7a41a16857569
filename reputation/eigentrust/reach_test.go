package eigentrust

import (
	"slices"
	"testing"
)

// networkReach is the standard trust_reach.
const networkReach = 5

func rankWithin(tb testing.TB, g Graph, reach int) Result {
	tb.Helper()
	s := Standard()
	s.Reach = reach
	result, err := Rank(tb.Context(), g, s)
	if err != nil {
		tb.Fatal(err)
	}
	return result
}

// line has each identity give the next +10, from the trusted 0.
func line(size int) Graph {
	g := Graph{Size: size, Trusted: []uint32{0}}
	for id := range uint32(size - 1) {
		g.Ratings = append(g.Ratings, Rating{id, id + 1, MaxRating})
	}
	return g
}

func TestTrustEndsAtTheReachAndIsUnchangedWithinIt(t *testing.T) {
	far, near := rankWithin(t, line(8), 0), rankWithin(t, line(8), networkReach)
	if want := slices.Concat(far.Trust[:6], []uint32{0, 0}); far.Trust[7] == 0 || !slices.Equal(near.Trust, want) || slices.Contains(near.Distrusted, true) {
		t.Errorf("without a reach %v, and with one %+v", far.Trust, near)
	}
}

func TestARingMultipliesTrustOnlyWithinTheReach(t *testing.T) {
	// A founder's +1 hands over 0.09 to one of three who rate each other in turn.
	g := Graph{Size: 4, Trusted: []uint32{0}, Ratings: []Rating{{0, 1, 1}, {1, 2, MaxRating}, {2, 3, MaxRating}, {3, 1, MaxRating}}}
	for reach, want := range map[int]uint32{0: 900_000, networkReach: 368_559} {
		trust := rankWithin(t, g, reach).Trust
		if sum := trust[1] + trust[2] + trust[3]; sum > want || sum < want-10 {
			t.Errorf("with a reach of %d the ring holds %d, want %d", reach, sum, want)
		}
	}
}

func TestBlameThatComesLateStillSilences(t *testing.T) {
	// The founder praises 5 a little, and 3 blames it three ratings later. 5 heads a line of its own.
	g := line(10)
	g.Ratings[4] = Rating{0, 5, 1}
	// Its end, 9, has honest praise too, but from beyond the reach.
	g.Size, g.Ratings = 11, append(g.Ratings, Rating{3, 5, -MaxRating}, Rating{4, 10, MaxRating}, Rating{10, 9, MaxRating})
	r := rankWithin(t, g, networkReach)
	if !r.Distrusted[5] || slices.Max(r.Trust[5:10]) != 0 {
		t.Errorf("%+v", r)
	}
}
