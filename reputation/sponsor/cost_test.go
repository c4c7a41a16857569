package sponsor_test

import (
	"testing"
	"time"

	"github.com/repute-net/repute/chain/forge"
	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/reputation/custody"
	"github.com/repute-net/repute/reputation/rule"
	"github.com/repute-net/repute/reputation/ruletest"
	"github.com/repute-net/repute/reputation/sponsor"
	"github.com/repute-net/repute/reputation/trust"
)

func rate(w *ruletest.World, by *identity.PrivateKey, value int64, rated ...*identity.PrivateKey) {
	w.Helper()
	for _, key := range rated {
		w.Do(by, trust.RatingDraft(key.Public(), value))
	}
	nextTable(w)
}

func wantTrust(w *ruletest.World, key *identity.PrivateKey, want int64) {
	w.Helper()
	if got := standing(w, key).Trust; got != want {
		w.Errorf("the trust is %d, want %d", got, want)
	}
}

func TestAnAbusiveNewcomerCostsItsSponsorTrust(t *testing.T) {
	ruletest.Play(t, 2, func(w *ruletest.World) {
		add(w, founder, ann)
		rate(w, founder, 10, ann)
		add(w, ann, bob)
		w.Do(eve, redeeming(w, invite(w, ann), eve))
		// Any rating can move the scale, so the same blame first falls on a stranger.
		stranger := forge.Key(20)
		w.Register(stranger)
		rate(w, cofounder, -10, stranger)
		before := standing(w, ann).Trust

		rate(w, cofounder, 0, stranger)
		rate(w, cofounder, -10, eve)
		wantTrust(w, ann, before*9/10)
		wantTrust(w, founder, rule.One)
		s := standing(w, ann)
		if s.Strikes != 1 || !s.Newcomers[0].Abusive || s.Newcomers[0].Cost != 100_000 || s.Newcomers[1].Cost != 0 {
			w.Errorf("the standing is %+v", s)
		}
		nextTable(w)
		wantTrust(w, ann, before*9/10) // it does not compound

		rate(w, cofounder, 0, eve)
		rate(w, cofounder, -10, stranger)
		wantTrust(w, ann, before)
	})
}

func TestTheCostIsCappedAndAtTheCapSponsoringStops(t *testing.T) {
	ruletest.Play(t, 2, func(w *ruletest.World) {
		add(w, founder, ann, bob, eve)
		laidBy, late := invite(w, founder), forge.Key(20)
		rate(w, cofounder, -10, ann, bob, eve)
		wantTrust(w, founder, 800_000)
		w.Refuses(sponsor.Suspended, founder, consent(w, late, founder).Draft())
		w.Refuses(sponsor.Suspended, late, redeeming(w, laidBy, late))

		w.MineAfter(30 * time.Minute)
		nextTable(w)
		wantTrust(w, founder, rule.One) // its liability has ended
		add(w, founder, late)
	}, "sponsor_max_strikes=2")
}

func TestChargeCountsEachSponsoredIdentityOnce(t *testing.T) {
	ruletest.Play(t, 2, func(w *ruletest.World) {
		add(w, founder, ann)
		w.Register(bob)
		shares := ruletest.Read(w, func(v *rule.View) (map[identity.Account]int64, error) {
			return sponsor.Charge(v, []identity.Account{accountOf(ann), accountOf(bob), accountOf(ann), accountOf(eve)})
		})
		if len(shares) != 1 || shares[accountOf(founder)] != 900_000 {
			w.Errorf("the shares are %v", shares)
		}
	})
}

func TestAnAbuserCannotClearItsSponsorByRevokingItself(t *testing.T) {
	ruletest.Play(t, 2, func(w *ruletest.World) {
		add(w, founder, eve)
		rate(w, cofounder, -10, eve)
		statement, err := custody.NewRevocation(w.Genesis.ID(), eve.Public(), eve.Sign)
		w.Must(err)
		w.Do(founder, statement.Draft())
		nextTable(w)
		wantTrust(w, founder, 900_000)
	})
}
