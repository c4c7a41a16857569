package distance

import "slices"

// SetJoined dates the start of n's membership, in any unit.
func (g *Graph) SetJoined(n uint32, at int64) { g.nodes[n].joined = at }

// EvaluateWithSeniors is Evaluate with a second hearing for one who fails, before
// the senior sentries alone. Without it, newcomers who make each other sentries
// and certify nobody else put everyone else out of reach. At 0 percent there is
// no second hearing. A failure comes with the counts of the first.
func (g *Graph) EvaluateWithSeniors(n uint32, r Rule, percent int) Result {
	isSentry, near := g.sentryTest(r), g.around(n, r.StepMax)
	all := hear(n, r, near, isSentry, g.Sentries(r))
	if all.Passes || percent == 0 {
		return all
	}
	// Fewer judges are easier to please, so a candidate must be a step nearer to them.
	if !g.nodes[n].member {
		near = g.around(n, r.StepMax-1)
	}
	latest, seniors := g.seniority(n, isSentry, percent)
	senior := hear(n, r, near, func(m uint32) bool { return g.nodes[m].joined <= latest && isSentry(m) }, seniors)
	if !senior.Passes {
		return all
	}
	senior.Senior, senior.Nearer = true, !g.nodes[n].member
	return senior
}

// seniority returns the date by which the seniors for n had joined, and their
// number: the longest-standing share of the sentries, of whom there must be one.
// Equal dates go together, so numbering can't matter. A member does not answer
// to those who came after it.
func (g *Graph) seniority(n uint32, isSentry func(uint32) bool, percent int) (latest int64, seniors int) {
	dates := make([]int64, 0, g.members)
	for m := range uint32(len(g.nodes)) {
		if isSentry(m) {
			dates = append(dates, g.nodes[m].joined)
		}
	}
	slices.Sort(dates)
	latest = dates[(int64(len(dates))*int64(percent)-1)/100]
	if g.nodes[n].member {
		latest = min(latest, g.nodes[n].joined)
	}
	seniors, _ = slices.BinarySearch(dates, latest+1)
	return latest, seniors
}
