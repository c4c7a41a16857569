package distance

import (
	"context"
	"math/bits"
)

// Evaluate judges n. It follows each certification at most once.
func (g *Graph) Evaluate(n uint32, r Rule) Result {
	return hear(n, r, g.around(n, r.StepMax), g.sentryTest(r), g.Sentries(r))
}

// hear judges n before so many sentries, given who reaches it.
func hear(n uint32, r Rule, near set, isSentry func(uint32) bool, sentries int) Result {
	reached := near.count(isSentry)
	if isSentry(n) {
		sentries, reached = sentries-1, reached-1
	}
	return r.judge(sentries, reached)
}

// EvaluateAll returns what Evaluate would for each identity, much faster.
func (g *Graph) EvaluateAll(ctx context.Context, r Rule) ([]Result, error) {
	isSentry := g.sentryTest(r)
	sentries, s := g.those(isSentry), g.newSweep()
	for batch := range batches(sentries) {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		s.spread(batch, r.StepMax)
	}
	results := make([]Result, len(g.nodes))
	for n, reached := range s.reached {
		self := 0
		if isSentry(uint32(n)) {
			self = 1
		}
		results[n] = r.judge(len(sentries)-self, reached-self)
	}
	return results, nil
}

func (g *Graph) those(test func(uint32) bool) (found []uint32) {
	for n := range uint32(len(g.nodes)) {
		if test(n) {
			found = append(found, n)
		}
	}
	return found
}

// around returns n and whoever reaches it within steps certifications.
func (g *Graph) around(n uint32, steps int) set {
	seen := make(set, (len(g.nodes)+63)/64)
	seen.add(n)
	border, next := []uint32{n}, []uint32(nil)
	for ; steps > 0 && len(border) > 0; steps-- {
		for _, receiver := range border {
			for _, issuer := range g.nodes[receiver].issuers {
				if !seen.has(issuer) {
					seen.add(issuer)
					next = append(next, issuer)
				}
			}
		}
		border, next = next, border[:0]
	}
	return seen
}

// set has a bit for each identity.
type set []uint64

func (s set) add(n uint32)      { s[n/64] |= 1 << (n % 64) }
func (s set) has(n uint32) bool { return s[n/64]&(1<<(n%64)) != 0 }

func (s set) count(test func(uint32) bool) (total int) {
	for i, word := range s {
		for ; word != 0; word &= word - 1 {
			if test(uint32(i*64 + bits.TrailingZeros64(word))) {
				total++
			}
		}
	}
	return total
}
