package distance

import (
	"cmp"
	"math"
	"slices"
)

const (
	// shortlist is the most helpers returned, and the most that are searched
	// one by one when the graph is too large to weigh them all.
	shortlist = 64
	// sweepBudget is the most visits that weighing all members may take.
	sweepBudget = 1 << 28
	shapeRounds = 3
)

// Helper is a member whose certification would bring sentries within reach.
type Helper struct {
	Node uint32
	// Gain is how many of the present sentries would newly reach the candidate.
	Gain int
}

// Helpers returns the members whose certification of n would bring the most
// unreached sentries within reach, best first: at most limit, and at most 64.
// A nil eligible admits every member.
//
// Gains are exact. In a very large graph, only the 64 members to whom the most
// paths lead from those sentries are weighed. Ties go by the shape of the graph
// around a member, and by number only where that is the same.
func (g *Graph) Helpers(n uint32, r Rule, limit int, eligible func(uint32) bool) []Helper {
	return g.helpers(n, r, limit, eligible, sweepBudget)
}

func (g *Graph) helpers(n uint32, r Rule, limit int, eligible func(uint32) bool, budget int64) []Helper {
	isSentry, near := g.sentryTest(r), g.around(n, r.StepMax)
	isMissing := func(m uint32) bool { return !near.has(m) && isSentry(m) }
	missing := g.those(isMissing)
	if len(missing) == 0 || limit <= 0 {
		return nil
	}
	// The new certification is the last step.
	steps, shapes := r.StepMax-1, g.shapes()
	best := func(scores []int, count int) (found []Helper) {
		for m, score := range scores {
			h := Helper{uint32(m), score}
			// eligible comes last, since it may read the disk.
			if score > 0 && g.nodes[m].member && rank(found, h, shapes) < count && (eligible == nil || eligible(h.Node)) {
				found = keepBest(found, h, count, shapes)
			}
		}
		return found
	}
	limit = min(limit, shortlist)
	if passes := int64((len(missing)+lanes-1)/lanes) * int64(steps); passes <= budget/int64(g.links+len(g.nodes)) {
		s := g.newSweep()
		for batch := range batches(missing) {
			s.spread(batch, steps)
		}
		return best(s.reached, limit)
	}
	var found []Helper
	for _, h := range best(g.paths(missing, steps), shortlist) {
		h.Gain = g.around(h.Node, steps).count(isMissing)
		found = keepBest(found, h, limit, shapes)
	}
	return found
}

// keepBest puts h in its place in a sorted list of at most count helpers.
func keepBest(list []Helper, h Helper, count int, shapes []uint64) []Helper {
	list = slices.Insert(list, rank(list, h, shapes), h)
	return list[:min(len(list), count)]
}

func rank(list []Helper, h Helper, shapes []uint64) int {
	at, _ := slices.BinarySearchFunc(list, h, func(a, b Helper) int {
		return cmp.Or(cmp.Compare(b.Gain, a.Gain), cmp.Compare(shapes[a.Node], shapes[b.Node]), cmp.Compare(a.Node, b.Node))
	})
	return at
}

// paths counts the walks of at most steps certifications from the sources to
// each identity. It overestimates a gain, and is zero exactly where that is.
func (g *Graph) paths(sources []uint32, steps int) []int {
	counts, next := make([]int, len(g.nodes)), make([]int, len(g.nodes))
	for step := 0; ; step++ {
		for _, n := range sources {
			counts[n] = min(counts[n], math.MaxInt-1) + 1
		}
		if step >= steps {
			return counts
		}
		for n := range g.nodes {
			sum := 0
			for _, issuer := range g.nodes[n].issuers {
				sum += min(counts[issuer], math.MaxInt-sum)
			}
			next[n] = sum
		}
		counts, next = next, counts
	}
}

// shapes sums up each identity's surroundings in a number that owes nothing to
// the numbering, which differs between nodes that hold the same chain.
func (g *Graph) shapes() []uint64 {
	shapes, next := make([]uint64, len(g.nodes)), make([]uint64, len(g.nodes))
	for range shapeRounds {
		for n := range g.nodes {
			for _, issuer := range g.nodes[n].issuers {
				next[n] += shapes[issuer] + 1
				next[issuer] += (shapes[n] + 1) << 20
			}
		}
		for n, sum := range next {
			sum = (sum + shapes[n]) * 0x9e3779b97f4a7c15
			shapes[n], next[n] = sum^sum>>32, 0
		}
	}
	return shapes
}
