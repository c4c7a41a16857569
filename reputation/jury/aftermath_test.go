package jury_test

import (
	"strings"
	"testing"
	"time"

	"github.com/repute-net/repute/chain/event"
	"github.com/repute-net/repute/chain/forge"
	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/reputation"
	"github.com/repute-net/repute/reputation/rule"
	"github.com/repute-net/repute/reputation/ruletest"
	"github.com/repute-net/repute/reputation/scoring"
	"github.com/repute-net/repute/reputation/sponsor"
	"github.com/repute-net/repute/reputation/vouch"
)

func TestAConvictionCostsTheTargetItsVoucherAndItsSponsor(t *testing.T) {
	play(t, func(w court) {
		newcomer, code := forge.Key(40), sponsor.NewCode()
		invite, err := code.InviteDraft(w.Genesis.ID(), patron.Public())
		w.Must(err)
		redeem, err := code.RedeemDraft(w.Genesis.ID(), newcomer.Public())
		w.Must(err)
		w.Mine(w.Sign(patron, invite), w.Sign(newcomer, redeem))
		w.Do(patron, vouch.Draft(newcomer.Public(), rule.Commerce, vouch.EpochAt(time.Now().UnixMilli())))
		w.hear(w.report(reporter, newcomer), guilty, guilty, guilty)
		w.Pass(5)

		explain := func(key *identity.PrivateKey) (found scoring.Explanation) {
			w.Ledger(func(l *reputation.Ledger) error {
				e, err := l.Explainer(account(key))
				w.Must(err)
				found, err = e.Explain(rule.Commerce, func(event.ID) (uint64, error) { return 0, nil })
				return err
			})
			return found
		}
		convict := explain(newcomer)
		verdict := convict.Evidence[1] // after the vouch
		expect(w, "R is the verdict's weight", convict.R > 0 && verdict.Weight == convict.R && verdict.Event == w.marks(newcomer)[0].Case, true)
		expect(w, "the bond is forfeited", strings.Contains(explain(patron).Evidence[1].What, "bond"), true)
		s := ruletest.Read(w.World, func(v *rule.View) (sponsor.Standing, error) { return sponsor.StandingOf(v, w.holder(patron)) })
		expect(w, "the sponsor's trust", s.Trust, 900_000)
		expect(w, "the sponsor is suspended", s.Obstacle != nil && s.Obstacle.Code == sponsor.Suspended, true)
	}, "sponsor_max_strikes=1")
}
