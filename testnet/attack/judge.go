package attack

import "github.com/repute-net/repute/reputation/policy"

// subject is what a policy would see of an actor if nothing were scaled.
func (t *town) subject(a *actor, pools []string) (policy.Subject, error) {
	s, err := policy.Gather(t.Ledger(), a.key.Public(), t.Now(), pools...)
	s.Params, s.Identity.Solved, s.Identity.Ignored = t.rules, a.solved, a.ignored
	return s, err
}

// judge asks each policy about every Sybil, and every honest person who has arrived.
func (t *town) judge(policies []*policy.Policy) ([]Count, error) {
	var pools []string
	counts := make([]Count, len(policies))
	for i, p := range policies {
		counts[i].Day, pools = t.day, append(pools, p.Pools()...)
	}
	ask := func(a *actor, tally func(c *Count, allowed bool)) error {
		s, err := t.subject(a, pools)
		if err != nil {
			return err
		}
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
