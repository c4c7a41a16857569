package scoring

import (
	"context"

	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/chain/params"
	"github.com/repute-net/repute/reputation/credential"
	"github.com/repute-net/repute/reputation/jury"
	"github.com/repute-net/repute/reputation/pool"
	"github.com/repute-net/repute/reputation/rule"
	"github.com/repute-net/repute/reputation/score"
	"github.com/repute-net/repute/reputation/vouch"
	"github.com/repute-net/repute/reputation/wot"
)

// pageSize is how many members are read between two looks at the context.
const pageSize = 1000

// gatherer numbers identities and collects what counts for and against them.
type gatherer struct {
	score.Input
	view    *rule.View
	rules   *params.Ruleset
	numbers map[identity.Account]uint32
	revoked []bool
}

func newGatherer(v *rule.View, rules *params.Ruleset, now int64) *gatherer {
	return &gatherer{
		Input: score.Input{Now: now, Day: v.Params.DaySeconds * 1000},
		view:  v, rules: rules, numbers: map[identity.Account]uint32{},
	}
}

// The sources' names can't be mistaken for an issuer's, which is a DID.
func membership(rules *params.Ruleset) score.Evidence {
	return score.Evidence{Personhood: true, Issuer: "wot", Weight: int64(rules.WotWeight)}
}

func place(p params.AccreditedPool) score.Evidence {
	return score.Evidence{Personhood: true, Issuer: "pool:" + p.Name, Weight: int64(p.Weight)}
}

func attested(e credential.Evidence) score.Evidence {
	return score.Evidence{Personhood: e.Personhood, Issuer: e.Issuer, Weight: e.Weight}
}

func (g *gatherer) addPerson(p Person) {
	g.numbers[p.Account] = uint32(len(g.Identities))
	g.Identities, g.revoked = append(g.Identities, p.Identity), append(g.revoked, p.Revoked)
}

func (g *gatherer) addEvidence(a identity.Account, e score.Evidence) {
	if n, known := g.numbers[a]; known && !g.revoked[n] && e.Weight > 0 {
		e.Holder = n
		g.Evidence = append(g.Evidence, e)
	}
}

// addMark keeps those of the revoked too, or their vouchers would keep their bond.
func (g *gatherer) addMark(a identity.Account, m jury.Mark) {
	if n, known := g.numbers[a]; known {
		g.Marks = append(g.Marks, score.Mark{Who: n, Context: m.Context, Convicted: m.Kind == jury.Conviction, At: m.At, Severity: m.Severity})
	}
}

func (g *gatherer) gather(ctx context.Context, people People) error {
	if err := people(func(p Person) error { g.addPerson(p); return ctx.Err() }); err != nil {
		return err
	}
	if err := g.gatherMembers(ctx); err != nil {
		return err
	}
	for _, p := range g.rules.Pools {
		if err := g.gatherPool(ctx, p); err != nil {
			return err
		}
	}
	err := credential.Each(g.view, func(a identity.Account, e credential.Evidence) error {
		g.addEvidence(a, attested(e))
		return ctx.Err()
	})
	if err != nil {
		return err
	}
	if err := jury.Each(g.view, func(a identity.Account, m jury.Mark) error { g.addMark(a, m); return ctx.Err() }); err != nil {
		return err
	}
	return vouch.Each(g.view, func(u vouch.Vouch) (bool, error) {
		from, knownFrom := g.numbers[u.From]
		to, knownTo := g.numbers[u.To]
		if !knownFrom || !knownTo {
			return false, rule.ErrDamaged
		}
		g.Vouches = append(g.Vouches, score.Vouch{From: from, To: to, Context: u.Context, At: u.At, First: u.Since})
		return true, ctx.Err()
	})
}

func (g *gatherer) gatherMembers(ctx context.Context) error {
	for after := new(identity.Account); after != nil && ctx.Err() == nil; {
		members, next, err := wot.Roll(g.view, *after, pageSize)
		if err != nil {
			return err
		}
		for _, a := range members {
			g.addEvidence(a, membership(g.rules))
		}
		after = next
	}
	return ctx.Err()
}

func (g *gatherer) gatherPool(ctx context.Context, p params.AccreditedPool) error {
	evidence := place(p)
	for after := ""; ctx.Err() == nil; {
		places, err := pool.Members(g.view, p.Name, after, pageSize)
		if err != nil || len(places) == 0 {
			return err
		}
		for _, held := range places {
			if after = held.Identifier; !held.Destroyed {
				g.addEvidence(held.Account, evidence)
			}
		}
	}
	return ctx.Err()
}
