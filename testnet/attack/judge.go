package attack

import (
	"github.com/repute-net/repute/chain/params"
	"github.com/repute-net/repute/reputation/policy"
)

// judge asks each policy about every Sybil, and every honest person who has arrived.
func (t *town) judge(policies []*policy.Policy) ([]Count, error) {
	var pools []string
	counts := make([]Count, len(policies))
	for i, p := range policies {
		counts[i].Day, pools = t.day, append(pools, p.Pools()...)
	}
	standard := params.Standard()
	ask := func(a *actor, tally func(c *Count, allowed bool)) error {
		s, err := policy.Gather(t.Ledger(), a.key.Public(), t.Now(), pools...)
		if err != nil {
			return err
		}
		s.Params, s.Identity.Solved, s.Identity.Ignored = standard, a.solved, a.ignored
		for i, p := range policies {
			tally(&counts[i], p.Decide(s).Allowed)
		}
		return nil
	}
	for _, s := range t.sybils {
		err := ask(s, func(c *Count, allowed bool) {
			if c.Sybils += s.weight; allowed {
				c.SybilsAdmitted += s.weight
			}
		})
		if err != nil {
			return nil, err
		}
	}
	for n := range t.people {
		p := &t.people[n]
		if p.arrives > t.day || p.corrupted {
			continue
		}
		err := ask(&p.actor, func(c *Count, allowed bool) {
			if c.Honest++; !allowed {
				c.HonestRefused++
			}
		})
		if err != nil {
			return nil, err
		}
	}
	return counts, nil
}
