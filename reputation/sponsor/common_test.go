package sponsor_test

import (
	"testing"

	"github.com/repute-net/repute/chain/forge"
	"github.com/repute-net/repute/reputation/rule"
	"github.com/repute-net/repute/reputation/ruletest"
	"github.com/repute-net/repute/reputation/sponsor"
	"github.com/repute-net/repute/reputation/wot"
)

// makePuppets gives bob and eve trust enough, all of it through ann.
func makePuppets(w *ruletest.World) {
	add(w, founder, ann)
	w.Register(bob)
	w.Register(eve)
	rate(w, founder, 10, ann)
	rate(w, ann, 10, bob, eve)
}

func TestASecondIdentityBringsNoNewPlaces(t *testing.T) {
	for setting, shared := range map[string]bool{"sponsor_common_budget=1": true, "sponsor_common_budget=0": false} {
		ruletest.Play(t, 2, func(w *ruletest.World) {
			makePuppets(w)
			add(w, bob, forge.Key(20))
			invite(w, bob)
			if s := standing(w, eve); (s.Places == 0) != shared || (s.Obstacle != nil) != shared {
				w.Errorf("with %s, the standing is %+v", setting, s)
			}
			if shared {
				w.Refuses(rule.RateLimited, eve, consent(w, forge.Key(21), eve).Draft())
			}
			add(w, ann, forge.Key(21))
		}, setting, "sponsor_savings=2", "sponsor_interval_seconds=86400")
	}
}

func TestASecondIdentityBringsNoCleanRecord(t *testing.T) {
	ruletest.Play(t, 2, func(w *ruletest.World) {
		makePuppets(w)
		abuser, late := forge.Key(20), forge.Key(21)
		add(w, bob, abuser)
		laidBy := invite(w, eve)
		rate(w, cofounder, -10, abuser)
		w.Refuses(sponsor.Suspended, eve, consent(w, late, eve).Draft())
		w.Refuses(sponsor.Suspended, late, redeeming(w, laidBy, late))

		w.Do(eve, wot.DeclareDraft("eve"))
		w.Do(founder, wot.CertifyDraft(eve.Public()))
		w.Do(cofounder, wot.CertifyDraft(eve.Public()))
		w.Mine()
		add(w, eve, late) // a member answers for itself alone
	}, "sponsor_max_strikes=1")
}
