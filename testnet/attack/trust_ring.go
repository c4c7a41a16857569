package attack

import (
	"fmt"
	"slices"

	"github.com/repute-net/repute/chain/params"
	"github.com/repute-net/repute/reputation/eigentrust"
	"github.com/repute-net/repute/reputation/policy"
	"github.com/repute-net/repute/reputation/trust"
)

const (
	// usualAim is for a policy that asks for no trust.
	usualAim = eigentrust.One / 5
	// circleRatings of +10 outweigh the certifications that a Sybil gives.
	circleRatings = 10
	// spareTrust is the share above its aim that a circle keeps, as the honest dilute the corrupted.
	spareTrust = 0.1
)

// trustRing is a certification ring that grows no larger than its trust can
// carry past a policy. The corrupted rate only its circle, in which each rates
// the next few, so that the trust goes round and little leaks out.
type trustRing struct {
	*certificationRing
	// The circle is the first size of the Sybils, and the rest wait.
	size int
	// given has the ratings that stand.
	given map[*actor][]*actor
	// settled says that the last step left nothing to rate, so the table is of this circle.
	settled bool
	// start is the trust of the corrupted, all together, before the attack.
	start int64
}

func beginTrustRing(t *town) (attacker, error) {
	ring, err := newCertificationRing(t)
	if err != nil {
		return nil, err
	}
	r := &trustRing{certificationRing: ring, given: map[*actor][]*actor{}}
	ring.recruit = func() (*actor, error) {
		if r.certified >= r.size {
			return nil, nil
		}
		return t.sybils[r.certified], nil
	}
	r.start, err = t.trustOf(r.corrupted)
	return r, err
}

// aimAt returns the trust that a policy asks of one who lacks nothing else: a founder.
func (t *town) aimAt(p *policy.Policy) (int64, error) {
	founder, err := t.subject(&t.people[0].actor, p.Pools())
	if aim := p.LeastTrust(founder); aim > 0 || err != nil {
		return aim, err
	}
	return usualAim, nil
}

func (r *trustRing) act(t *town) error {
	if len(r.corrupted) == 0 {
		return nil
	}
	if len(r.given) == 0 {
		if err := t.abandonFriends(); err != nil {
			return err
		}
	}
	if err := r.resize(t); err != nil {
		return err
	}
	// One moment stands for all the step, and so for all the ratings that it earns.
	earned := int64(t.seconds()) / t.rules.RatingIntervalSeconds
	if err := t.Under(func(p *params.Params) { p.RatingSavings = earned }, func() error { return r.rate(t) }); err != nil {
		return err
	}
	return r.certificationRing.act(t)
}

// resize shares the trust that the circle's weakest shows among as many as it is
// enough for. It at most doubles the circle, as a larger one shares less evenly.
func (r *trustRing) resize(t *town) error {
	size := r.size
	if size == 0 {
		size = int(r.start / t.aim)
	} else if r.settled {
		least := int64(eigentrust.One)
		for _, s := range t.sybils[:r.size] {
			amount, err := trust.Of(t.View(), s.account())
			if err != nil {
				return err
			}
			least = min(least, amount)
		}
		size = min(int(float64(size)*unbent(least)/unbent(t.aim)/(1+spareTrust)), 2*size)
	}
	size = min(max(size, 1), ringCap)
	_, err := t.enlistMany(size - len(t.sybils))
	r.size = min(size, len(t.sybils))
	return err
}

// unbent undoes the scale's bend above one half, to give an amount that can be shared out.
func unbent(millionths int64) float64 {
	amount := float64(min(millionths, eigentrust.One-1)) / eigentrust.One
	if amount <= 0.5 {
		return amount
	}
	return 1 / (4 * (1 - amount))
}

// rate brings the ratings in line with the circle, as far as the rules allow in one step.
func (r *trustRing) rate(t *town) error {
	circle := t.sybils[:r.size]
	r.settled = true
	for _, from := range r.corrupted {
		if err := r.rateOnly(t, from, circle); err != nil {
			return err
		}
	}
	twice := slices.Concat(circle, circle)
	for n, from := range circle {
		if err := r.rateOnly(t, from, twice[n+1:][:min(circleRatings, r.size-1)]); err != nil {
			return err
		}
	}
	return nil
}

func (r *trustRing) rateOnly(t *town, from *actor, wanted []*actor) error {
	var standing []*actor
	for n, to := range slices.Concat(r.given[from], wanted) {
		stands, isWanted := n < len(r.given[from]), slices.Contains(wanted, to)
		if !stands && slices.Contains(r.given[from], to) {
			continue
		}
		if stands != isWanted {
			value := int64(0)
			if isWanted {
				value = eigentrust.MaxRating
			}
			done, err := t.try(from.key, trust.RatingDraft(to.key.Public(), value))
			if err != nil {
				return err
			}
			stands, r.settled = stands != done, r.settled && done
		}
		if stands {
			standing = append(standing, to)
		}
	}
	r.given[from] = standing
	return nil
}

func (r *trustRing) findings(t *town) []string {
	found := fmt.Sprintf("Aiming at a trust of %g, the %.2f of %d corrupted members carried a circle of %d, and they certified %d.",
		float64(t.aim)/eigentrust.One, float64(r.start)/eigentrust.One, len(r.corrupted), r.size, r.certified)
	if r.size == ringCap {
		found += " The simulation stops a circle there, so the real one would be larger."
	}
	return []string{found}
}
