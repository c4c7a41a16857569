package jury

import (
	"cmp"
	"slices"

	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/chain/params"
	"github.com/repute-net/repute/chain/refusal"
	"github.com/repute-net/repute/reputation/rule"
	"github.com/repute-net/repute/reputation/ruleset"
	"github.com/repute-net/repute/reputation/sponsor"
	"github.com/repute-net/repute/reputation/trust"
	"github.com/repute-net/repute/reputation/vouch"
	"github.com/repute-net/repute/reputation/wot"
)

// mayVolunteer refuses an identity that may not witness, and so can't publish a juror key.
func mayVolunteer(v *rule.View, a identity.Account) error {
	may, err := trust.Has(v, a, trust.Witness)
	if err == nil && !may {
		return refusal.New(NotEligible, "%s has too little trust to witness, which a juror must; be rated or certified by trusted identities", a.Words())
	}
	return err
}

// Qualified refuses an identity that no draw in a context would take now,
// whoever the parties were.
func Qualified(v *rule.View, a identity.Account, in rule.Context) error {
	rules, err := ruleset.Active(v)
	if err != nil {
		return err
	}
	return qualified(v, a, in, minScore(rules))
}

// minScore turns the ruleset's points into the scale of a rule.Score.
func minScore(rules *params.Ruleset) int64 { return int64(rules.Adjudication.MinScore) / 100 }

func qualified(v *rule.View, a identity.Account, in rule.Context, least int64) error {
	table, err := v.Table()
	if err = cmp.Or(err, mayVolunteer(v, a)); err != nil {
		return err
	}
	const point = rule.One / 100
	if score := table.Score(a, in).Value; score < least {
		return refusal.New(NotEligible, "%s scores %d in %s, and a juror needs %d", a.Words(), score/point, in, (least+point-1)/point)
	}
	return nil
}

// entrant returns the key with which an identity may enter the draw.
func (k *Case) entrant(v *rule.View, a identity.Account) (rule.Hex32, error) {
	r := k.Round()
	e, found, err := KeyOf(v, a)
	switch {
	case err != nil:
	case !found || e.Height >= r.Height:
		err = refusal.New(NoJurorKey, "%s has no juror key from before this round opened; a key counts for later cases", a.Words())
	case slices.Contains(k.parties(), a):
		err = refusal.New(NotEligible, "%s is a party to the case", a.Words())
	case r.Seat(a) != nil:
		err = refusal.New(AlreadyActed, "%s has sent its ticket already", a.Words())
	case k.satBefore(a):
		err = refusal.New(NotEligible, "%s sat on the jury whose verdict is appealed", a.Words())
	default:
		err = qualified(v, a, k.Context, r.MinScore)
	}
	if err != nil {
		return e.Key, err
	}
	circle, _, err := circles.Get(v, k.ID[:])
	if err != nil {
		return e.Key, err
	}
	near, err := k.near(v, circle, a)
	if err == nil && near {
		err = refusal.New(NotEligible, "%s is a close neighbour of a party, by a vouch, a certification, a sponsorship or its own rating", a.Words())
	}
	return e.Key, err
}

func (k *Case) satBefore(a identity.Account) bool {
	return k.Number() > 0 && k.Rounds[0].Seat(a) != nil
}

// noteNeighbours fixes who is close to the parties as the case opens, so that
// they can neither unseat a juror by a later tie nor seat a friend by cutting
// one. The ratings that a party gives are left out: they cost so little that it
// could rate every honest juror beforehand.
func (k *Case) noteNeighbours(c *rule.Change) error {
	var circle []identity.Words
	limit := int(c.Params.JuryNeighbours)
	for _, party := range k.parties() {
		vouched, vouchErr := vouch.Neighbours(c.View, party, limit)
		issued, issuedErr := wot.Issued(c.View, party)
		received, receivedErr := wot.Received(c.View, party, limit)
		for _, a := range vouched {
			circle = append(circle, a.Words())
		}
		for _, certification := range slices.Concat(issued, received) {
			circle = append(circle, certification.Issuer.Words(), certification.Receiver.Words())
		}
		full := len(circle) + limit
		err := trust.Received.Each(c.View, party, identity.Account{}, func(rater identity.Account, _ int8) (bool, error) {
			circle = append(circle, rater.Words())
			return len(circle) < full, nil
		})
		if err = cmp.Or(vouchErr, issuedErr, receivedErr, err); err != nil {
			return err
		}
	}
	slices.Sort(circle)
	circles.Put(c, slices.Compact(circle), k.ID[:])
	return nil
}

// near adds to the circle the ties that no party can make afterwards: a
// sponsorship, and a juror's own rating.
func (k *Case) near(v *rule.View, circle []identity.Words, a identity.Account) (bool, error) {
	if _, found := slices.BinarySearch(circle, a.Words()); found {
		return true, nil
	}
	own, _, err := sponsor.Of(v, a)
	if err != nil {
		return false, err
	}
	for _, party := range k.parties() {
		theirs, _, sponsorErr := sponsor.Of(v, party)
		rating, err := trust.RatingOf(v, a, party)
		if err = cmp.Or(sponsorErr, err); err != nil || own.Sponsor == party || theirs.Sponsor == a || rating != 0 {
			return true, err
		}
	}
	return false, nil
}
