package eigentrust

import (
	"math/rand/v2"
	"slices"
	"testing"
)

func rank(tb testing.TB, g Graph) Result {
	tb.Helper()
	result, err := Rank(tb.Context(), g, Standard())
	if err != nil {
		tb.Fatal(err)
	}
	return result
}

// randomGraph has each identity rate up to each others, from lowest to 10.
func randomGraph(seed uint64, size, each, lowest int) Graph {
	random := rand.New(rand.NewPCG(seed, 0))
	g := Graph{Size: size, Trusted: []uint32{0, 1, 2}, Ratings: make([]Rating, 0, size*each)}
	for from := range uint32(size) {
		start := len(g.Ratings)
		for range each {
			to := random.Uint32N(uint32(size))
			if to != from && !slices.ContainsFunc(g.Ratings[start:], func(r Rating) bool { return r.To == to }) {
				g.Ratings = append(g.Ratings, Rating{from, to, int8(lowest + random.IntN(MaxRating+1-lowest))})
			}
		}
	}
	return g
}

// grow returns a copy of g with more identities, and their numbers.
func grow(g Graph, count int) (Graph, []uint32) {
	added := make([]uint32, count)
	for i := range added {
		added[i] = uint32(g.Size + i)
	}
	return Graph{Size: g.Size + count, Trusted: g.Trusted, Ratings: slices.Clone(g.Ratings)}, added
}

func (g *Graph) rateAll(from, to []uint32, value int8) {
	for _, a := range from {
		for _, b := range to {
			if a != b {
				g.Ratings = append(g.Ratings, Rating{a, b, value})
			}
		}
	}
}

// auc is the chance that a benign identity outranks a fraudulent one. A tie
// counts as half.
func auc(trust []uint32, benign, fraudulent []uint32) float64 {
	var wins float64
	for _, good := range benign {
		for _, bad := range fraudulent {
			if trust[good] > trust[bad] {
				wins++
			} else if trust[good] == trust[bad] {
				wins += 0.5
			}
		}
	}
	return wins / float64(len(benign)*len(fraudulent))
}
