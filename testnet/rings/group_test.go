package rings

import (
	"context"
	"math/rand/v2"

	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/chain/refusal"
	"github.com/repute-net/repute/reputation/rule"
	"github.com/repute-net/repute/reputation/vouch"
	"github.com/repute-net/repute/testnet/rulesim"
)

// group is identities that vouch only among themselves.
type group struct {
	members []*identity.PrivateKey
	pattern Pattern
	random  *rand.Rand
	// tied holds the pairs that a random round has used, in both orders.
	tied              map[[2]int]bool
	accepted, refused int
}

func newGroup(pattern Pattern, random *rand.Rand) *group {
	return &group{pattern: pattern, random: random, tied: map[[2]int]bool{}}
}

// subjects returns whom each member vouches for in a round. Each is named once.
func (g *group) subjects(round int) []int {
	if g.pattern == Random {
		return g.draw()
	}
	n, step := len(g.members), round+1
	if g.pattern == Mutual {
		step = []int{1, n - 1}[round%2] * (round/2 + 1)
	}
	subjects := make([]int, n)
	for i := range subjects {
		subjects[i] = (i + step) % n
	}
	return subjects
}

// draw deals subjects at random, so that no pair is tied twice. A fault rules out
// at most 4 x round + 5 partners for a swap, so Options.Check asks for more members.
func (g *group) draw() []int {
	subjects := g.random.Perm(len(g.members))
	faulty := func(i int) bool { return subjects[subjects[i]] == i || g.tied[[2]int{i, subjects[i]}] }
	for i := range subjects {
		for faulty(i) {
			j := g.random.IntN(len(subjects))
			if subjects[i], subjects[j] = subjects[j], subjects[i]; faulty(i) || faulty(j) {
				subjects[i], subjects[j] = subjects[j], subjects[i]
			}
		}
	}
	for i, subject := range subjects {
		g.tied[[2]int{i, subject}], g.tied[[2]int{subject, i}] = true, true
	}
	return subjects
}

// vouch has each member try to give one vouch.
func (g *group) vouch(ctx context.Context, w *rulesim.World, round int) error {
	epoch := vouch.EpochAt(w.Now().UnixMilli())
	for i, subject := range g.subjects(round) {
		switch err := w.Do(g.members[i], vouch.Draft(g.members[subject].Public(), rule.General, epoch)); {
		case ctx.Err() != nil:
			return ctx.Err()
		case err == nil:
			g.accepted++
		case refusal.CodeOf(err) == vouch.NoPersonhood || refusal.CodeOf(err) == vouch.BudgetSpent:
			g.refused++
		default:
			return err
		}
	}
	return nil
}
