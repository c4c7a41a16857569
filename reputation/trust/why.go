package trust

import (
	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/reputation/period"
	"github.com/repute-net/repute/reputation/rule"
)

// maxExamined bounds the ratings, certifications and vouches that WhyNone reads, as anyone may ask.
const maxExamined = 1000

// Endorsers visits those who have certified, or vouched for, an identity, until visit returns false.
type Endorsers func(v *rule.View, a identity.Account, visit func(from identity.Account) (bool, error)) error

// WhyNone says in a sentence why an identity's trust is 0.
func WhyNone(v *rule.View, table rule.Table, h *rule.Holder, others ...Endorsers) (string, error) {
	switch {
	case h.Revoked:
		return "it is revoked, and a revoked identity has no trust", nil
	case table.Distrusted(h.Account):
		return "trusted identities blamed it more than they praised it, so its own ratings count for nothing", nil
	}
	var examined int
	var praised, byTrusted bool
	weigh := func(from identity.Account, praises bool) (more bool) {
		examined++
		praised = praised || praises
		byTrusted = praises && table.Trust(from) > 0
		return !byTrusted && examined < maxExamined
	}
	err := Received.Each(v, h.Account, identity.Account{}, func(from identity.Account, value int8) (bool, error) {
		return weigh(from, value > 0), nil
	})
	for _, endorsers := range others {
		if err != nil || byTrusted || examined == maxExamined {
			break
		}
		err = endorsers(v, h.Account, func(from identity.Account) (bool, error) {
			// A rating takes the place of its author's certification or vouch.
			rating, err := ratingOf(v, from, h.Account)
			return weigh(from, rating == 0), err
		})
	}
	switch {
	case byTrusted:
		return "a trusted identity has rated it above 0, certified it or vouched for it, but after the table in force was computed, too faintly to count, or from too far from the founders", err
	case examined == maxExamined:
		return "no trust reached it when the table in force was computed", err
	case praised:
		return "nobody who rated it above 0, certified it or vouched for it has trust to pass on", err
	}
	return "nobody has rated it above 0, and no certification or vouch counts for it; ask a founder, or someone with trust, to rate it", err
}

// CountsFrom returns the first block whose table holds a rating sent now.
func CountsFrom(v *rule.View) uint64 {
	schedule := period.ScheduleOf(v.Params)
	return schedule.InForceAt(schedule.After(v.Block.Height - 1))
}
