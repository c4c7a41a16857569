package attack

import (
	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/reputation/trust"
)

// abandonFriends has the corrupted withdraw their ratings of the honest.
func (t *town) abandonFriends() (err error) {
	for n := range t.people {
		p := &t.people[n]
		for _, friend := range p.ties {
			if p.corrupted && friend.rated && err == nil {
				_, err = t.try(p.key, trust.RatingDraft(t.people[friend.to].key.Public(), 0))
			}
		}
	}
	return err
}

// rateAll has each of some rate each of others, as far as the rules allow.
func (t *town) rateAll(raters, rated []*actor, value int64) error {
	keys := make([]identity.PublicKey, len(rated))
	for n, a := range rated {
		keys[n] = a.key.Public()
	}
	for _, from := range raters {
		for _, to := range keys {
			if _, err := t.try(from.key, trust.RatingDraft(to, value)); err != nil {
				return err
			}
		}
	}
	return nil
}

// trustOf adds up the trust of some identities, in millionths.
func (t *town) trustOf(actors []*actor) (sum int64, err error) {
	for _, a := range actors {
		amount, err := trust.Of(t.View(), a.account())
		if err != nil {
			return 0, err
		}
		sum += amount
	}
	return sum, nil
}
