package distance

import (
	"fmt"
	"math/rand/v2"
	"testing"
)

var g1 = Rule{StepMax: 5, XPercent: 80}

func randomGraph(members, links int, seed uint64) *Graph {
	g, random := &Graph{}, rand.New(rand.NewPCG(seed, 0))
	for range members {
		g.SetMember(g.AddNode(), true)
	}
	for g.links < links {
		g.Link(uint32(random.IntN(members)), uint32(random.IntN(members)))
	}
	return g
}

func BenchmarkEvaluateAll(b *testing.B) {
	g := randomGraph(13_000, 90_000, 1)
	for b.Loop() {
		if _, err := g.EvaluateAll(b.Context(), g1); err != nil {
			b.Fatal(err)
		}
	}
}

// With 20 certifications each, most of a million members are sentries, and a
// search meets most of the graph.
func BenchmarkMillionMembers(b *testing.B) {
	for _, each := range []int{7, 20} {
		b.Run(fmt.Sprint(each, "-each"), func(b *testing.B) {
			g := randomGraph(1_000_000, each*1_000_000, 1)
			b.Run("Evaluate", func(b *testing.B) {
				for n := uint32(0); b.Loop(); n++ {
					g.Evaluate(n%1_000_000, g1)
				}
			})
			b.Run("Helpers", func(b *testing.B) {
				for b.Loop() {
					g.Helpers(0, g1, 10, nil)
				}
			})
		})
	}
}
