package vouch_test

import (
	"slices"
	"testing"
	"time"

	"github.com/repute-net/repute/chain/event"
	"github.com/repute-net/repute/chain/forge"
	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/reputation/rule"
	"github.com/repute-net/repute/reputation/ruletest"
	"github.com/repute-net/repute/reputation/trust"
	"github.com/repute-net/repute/reputation/vouch"
)

// Keys 1 and 2 are founders, and 10 to 17 have registered by work.
const founder, cofounder, ann, bob = 1, 2, 10, 11

type world struct{ *ruletest.World }

func play(t *testing.T, run func(world), set ...string) {
	t.Parallel()
	ruletest.Play(t, 2, func(w *ruletest.World) {
		var keys []*identity.PrivateKey
		for n := range 8 {
			keys = append(keys, forge.Key(ann+n))
		}
		w.Register(keys...)
		run(world{w})
	}, append([]string{"scoring_period_blocks=3", "scoring_lag_blocks=1", "registration_per_bit=1000", "day_seconds=86400", "msValidity=31536000", "sigValidity=31536000"}, set...)...)
}

func account(n int) identity.Account { return forge.Key(n).Public().Account() }

func thisMonth() vouch.Epoch { return vouch.EpochAt(time.Now().UnixMilli()) }

func draft(to int, ctx rule.Context) event.Draft {
	return vouch.Draft(forge.Key(to).Public(), ctx, thisMonth())
}

func (w world) vouch(from int, ctx rule.Context, to ...int) {
	w.Helper()
	for _, n := range to {
		w.Do(forge.Key(from), draft(n, ctx))
	}
}

func (w world) received(n int) (list []vouch.Vouch) {
	return ruletest.Read(w.World, func(v *rule.View) ([]vouch.Vouch, error) {
		err := vouch.Received(v, account(n), func(u vouch.Vouch) (bool, error) { list = append(list, u); return true, nil })
		return list, err
	})
}

func TestAVouchIsRefusedForWhatTheRulesName(t *testing.T) {
	play(t, func(w world) {
		key := forge.Key(founder)
		for _, spoil := range []func(*event.Draft){
			func(d *event.Draft) { d.Ctx = "dating" },
			func(d *event.Draft) { d.Ctx = "" },
			func(d *event.Draft) { d.Epoch = "2000-1" },
			func(d *event.Draft) { d.Epoch = "2000-13" },
			func(d *event.Draft) { d.PayloadCID = "bafy" },
			func(d *event.Draft) { d.Body = []byte(`{"weight":9}`) },
		} {
			d := draft(ann, rule.General)
			spoil(&d)
			w.Refuses(event.Malformed, key, d)
		}
		w.Refuses(vouch.SelfVouch, key, draft(founder, rule.General))
		w.Refuses(rule.NotRegistered, key, draft(99, rule.General))
		w.Refuses(vouch.WrongEpoch, key, vouch.Draft(forge.Key(ann).Public(), rule.General, thisMonth()+1))
		w.Refuses(rule.Immature, forge.Key(ann), draft(bob, rule.General))
		w.vouch(founder, rule.General, ann)
		w.Refuses(vouch.AlreadyVouched, key, draft(ann, rule.General))
		w.vouch(founder, rule.Hiring, ann)
		w.Pass(w.Genesis.Params.MaturationBlocks)
		w.Refuses(vouch.NoPersonhood, forge.Key(ann), draft(bob, rule.General))
	})
}

func TestNobodyVouchesWithoutARoot(t *testing.T) {
	ruletest.Play(t, 0, func(w *ruletest.World) { w.Refuses(rule.NoRootOfTrust, forge.Key(ann), draft(bob, rule.General)) })
}

// A founder scores 40, and floor(2 + 1.2 ln 41) is 6.
func TestTheBudgetIsPerContextAndMonthAndTheGraceAddsNone(t *testing.T) {
	play(t, func(w world) {
		key, january := forge.Key(founder), thisMonth()
		late := func(to int) event.Draft { return vouch.Draft(forge.Key(to).Public(), rule.General, january) }
		w.vouch(founder, rule.General, 10, 11, 12, 13, 14)
		first := w.received(ann)[0]
		w.MineAfter(time.Until(time.UnixMilli(january.End())) + time.Minute)
		w.Do(key, late(15))
		w.Refuses(vouch.BudgetSpent, key, late(16))

		w.vouch(founder, rule.General, 10, 11, 12, 13, 14, 15)
		w.Refuses(vouch.BudgetSpent, key, draft(16, rule.General))
		w.Refuses(vouch.BudgetSpent, key, late(16))
		if got := w.received(ann); len(got) != 1 || got[0].Since != first.At || got[0].Epoch != january+1 {
			w.Errorf("after a renewal there is %+v", got)
		}
		w.MineAfter(time.Hour)
		w.Refuses(vouch.WrongEpoch, forge.Key(cofounder), late(16))
		w.vouch(founder, rule.Commerce, 16)
	}, "vouch_flagged_daily=100")
}

func TestOnlyAFlaggedIdentityIsHeldToFiveADay(t *testing.T) {
	play(t, func(w world) {
		w.vouch(founder, rule.Hiring, cofounder)
		w.vouch(founder, rule.General, 10, 11)
		w.vouch(founder, rule.Commerce, 10, 11)
		w.Must(w.Try(forge.Key(founder), draft(12, rule.Hiring)))
		w.vouch(cofounder, rule.Hiring, founder)
		w.Pass(4)
		w.Refuses(rule.RateLimited, forge.Key(founder), draft(12, rule.General))
		w.MineAfter(23 * time.Hour)
		w.Refuses(rule.RateLimited, forge.Key(founder), draft(12, rule.General))
		w.MineAfter(time.Hour)
		w.vouch(founder, rule.General, 12)
	})
}

func TestAVouchCarriesTrustThenFadesAndLeavesTheState(t *testing.T) {
	play(t, func(w world) {
		trusted := func() bool {
			w.Pass(4)
			return ruletest.Read(w.World, func(v *rule.View) (int64, error) { return trust.Of(v, account(ann)) }) > 0
		}
		near := func() []identity.Account {
			return ruletest.Read(w.World, func(v *rule.View) ([]identity.Account, error) { return vouch.Neighbours(v, account(founder), 9) })
		}
		w.vouch(founder, rule.General, ann)
		w.vouch(founder, rule.Hiring, ann)
		if !trusted() || !slices.Equal(near(), []identity.Account{account(ann)}) {
			w.Error("a fresh vouch must give trust, and make one neighbour")
		}
		// Ten half-lives are 1,200 s here, but the month is not over.
		if w.MineAfter(time.Hour); trusted() {
			w.Error("a faded vouch still gives trust")
		}
		w.Refuses(vouch.AlreadyVouched, forge.Key(founder), draft(ann, rule.General))
		if w.MineAfter(32 * 24 * time.Hour); len(w.received(ann))+len(near()) > 0 {
			w.Error("the vouches are still in the state")
		}
	}, "day_seconds=1")
}
