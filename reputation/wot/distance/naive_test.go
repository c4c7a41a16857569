package distance

import (
	"cmp"
	"math/rand/v2"
	"slices"
	"testing"
)

// naive is the rule as it is stated, sharing nothing with Graph.
type naive struct {
	member []bool
	cert   [][]bool
}

// randomWeb edits a graph and its naive twin alike, with repeats and removals.
func randomWeb(random *rand.Rand) (*Graph, naive, Rule) {
	size := 1 + random.IntN(200)
	g, w := &Graph{}, naive{member: make([]bool, size)}
	for n := range size {
		w.cert, w.member[n] = append(w.cert, make([]bool, size)), true
		g.SetMember(g.AddNode(), true)
	}
	for range random.IntN(12 * size) {
		a, b := uint32(random.IntN(size)), uint32(random.IntN(size))
		switch random.IntN(10) {
		case 0:
			w.member[a] = random.IntN(3) > 0
			g.SetMember(a, w.member[a])
		case 1:
			if at := slices.Index(w.cert[a], true); at >= 0 {
				b = uint32(at)
			}
			w.cert[a][b] = false
			g.Unlink(a, b)
		default:
			w.cert[a][b] = a != b
			g.Link(a, b)
		}
	}
	return g, w, Rule{StepMax: 1 + random.IntN(6), XPercent: random.IntN(101), Older: random.IntN(3) == 0}
}

// reach returns, for each sentry, the length of its shortest path to everyone
// within StepMax.
func (w naive) reach(r Rule) map[int]map[int]int {
	members := 0
	for _, member := range w.member {
		if member {
			members++
		}
	}
	y, reach := r.Requirement(members), map[int]map[int]int{}
	for s, member := range w.member {
		issued, received := 0, 0
		for other := range w.member {
			if w.cert[s][other] {
				issued++
			}
			if w.cert[other][s] {
				received++
			}
		}
		if !member || issued < y || received < y && !r.Older {
			continue
		}
		steps := map[int]int{s: 0}
		for queue := []int{s}; len(queue) > 0 && steps[queue[0]] < r.StepMax; queue = queue[1:] {
			for to, certified := range w.cert[queue[0]] {
				if !certified {
					continue
				}
				if _, seen := steps[to]; !seen {
					steps[to], queue = steps[queue[0]]+1, append(queue, to)
				}
			}
		}
		reach[s] = steps
	}
	return reach
}

func TestVerdictsAgreeWithANaiveSearch(t *testing.T) {
	verdicts := map[bool]int{}
	for seed := range uint64(200) {
		g, w, r := randomWeb(rand.New(rand.NewPCG(seed, 1)))
		reach := w.reach(r)
		all, err := g.EvaluateAll(t.Context(), r)
		if err != nil || g.Sentries(r) != len(reach) {
			t.Fatalf("seed %d: %d sentries, %v; want %d", seed, g.Sentries(r), err, len(reach))
		}
		for n := range w.member {
			var want Result
			for s, steps := range reach {
				if s != n {
					want.Sentries++
				}
				if steps[n] > 0 {
					want.Reached++
				}
			}
			want.Passes = 100*want.Reached >= r.XPercent*want.Sentries
			verdicts[want.Passes]++
			if got := g.Evaluate(uint32(n), r); got != want || all[n] != want {
				t.Fatalf("seed %d, node %d: %+v alone, %+v with all; want %+v", seed, n, got, all[n], want)
			}
		}
	}
	if min(verdicts[true], verdicts[false]) < 1000 {
		t.Errorf("the graphs are too one-sided: %v", verdicts)
	}
}

func TestHelpersAgreeWithANaiveSearch(t *testing.T) {
	for seed := range uint64(200) {
		g, w, r := randomWeb(rand.New(rand.NewPCG(seed, 2)))
		eligible := func(m uint32) bool { return m%5 != 1 }
		reach, gains := w.reach(r), make([]int, len(w.member))
		for _, steps := range reach {
			if _, reached := steps[0]; reached {
				continue
			}
			for m, length := range steps {
				if length < r.StepMax && w.member[m] && eligible(uint32(m)) {
					gains[m]++
				}
			}
		}
		want := slices.DeleteFunc(slices.Clone(gains), func(gain int) bool { return gain == 0 })
		slices.SortFunc(want, func(a, b int) int { return cmp.Compare(b, a) })
		for _, budget := range []int64{sweepBudget, -1} {
			got := g.helpers(0, r, 5, eligible, budget)
			if len(got) != min(5, len(want)) {
				t.Fatalf("seed %d, budget %d: %v; want gains %v", seed, budget, got, want)
			}
			allWeighed := budget > 0 || len(want) <= shortlist
			for i, h := range got {
				if h.Gain != gains[h.Node] || allWeighed && h.Gain != want[i] {
					t.Fatalf("seed %d, budget %d: %v; want gains %v", seed, budget, got, want)
				}
			}
		}
	}
}

func TestNumberingAndOrderOfEditsDoNotShow(t *testing.T) {
	for seed := range uint64(30) {
		random := rand.New(rand.NewPCG(seed, 3))
		g, r := randomGraph(300, 1800, seed), Rule{StepMax: 3, XPercent: 40}
		twin, renamed := randomGraph(300, 0, seed), random.Perm(300)
		for _, n := range random.Perm(300) {
			for _, issuer := range g.nodes[n].issuers {
				twin.Link(uint32(renamed[issuer]), uint32(renamed[n]))
			}
		}
		if a, b := g.Evaluate(0, r), twin.Evaluate(uint32(renamed[0]), r); a != b {
			t.Errorf("seed %d: %+v and %+v", seed, a, b)
		}
		same := func(a, b Helper) bool { return a.Gain == b.Gain && renamed[a.Node] == int(b.Node) }
		for _, budget := range []int64{sweepBudget, -1} {
			a, b := g.helpers(0, r, 20, nil, budget), twin.helpers(uint32(renamed[0]), r, 20, nil, budget)
			if len(a) != 20 || !slices.EqualFunc(a, b, same) {
				t.Errorf("seed %d, budget %d: %v and %v", seed, budget, a, b)
			}
		}
	}
}
