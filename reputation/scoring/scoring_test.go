package scoring_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/repute-net/repute/chain/event"
	"github.com/repute-net/repute/chain/forge"
	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/chain/params"
	"github.com/repute-net/repute/reputation"
	"github.com/repute-net/repute/reputation/credential"
	"github.com/repute-net/repute/reputation/period"
	"github.com/repute-net/repute/reputation/pool"
	"github.com/repute-net/repute/reputation/rule"
	"github.com/repute-net/repute/reputation/ruletest"
	"github.com/repute-net/repute/reputation/scoring"
	"github.com/repute-net/repute/reputation/vouch"
)

// Keys 1 to 4 are founders. The first is accredited at 0.5, and the pool at 0.25.
const issuer, ann, bob, club = 1, 10, 11, "club"

type world struct{ *ruletest.World }

func public(n int) identity.PublicKey { return forge.Key(n).Public() }

func play(t *testing.T, run func(world)) {
	t.Parallel()
	synctest.Test(t, func(t *testing.T) {
		p := forge.Genesis(t, "scoring_period_blocks=4", "scoring_lag_blocks=1", "maturation_blocks=0", "day_seconds=1000").Params
		g, err := params.New(p, []identity.PublicKey{public(1), public(2), public(3), public(4)}, time.Now(),
			params.Allocation{To: public(issuer), Amount: 1000 * rule.One}, params.Allocation{To: public(ann), Amount: 1000 * rule.One})
		if err == nil {
			r := g.Ruleset
			r.Issuers = []params.Issuer{params.KeyIssuer(public(issuer), 500_000)}
			r.Pools = []params.AccreditedPool{{Name: club, Weight: 250_000}}
			g, err = g.WithRuleset(r)
		}
		if err != nil {
			t.Fatal(err)
		}
		w := world{ruletest.Open(t, g)}
		w.Register(forge.Key(ann), forge.Key(bob))
		run(w)
	})
}

func (w world) vouch(from, to int, ctx rule.Context) *event.Event {
	return w.Sign(forge.Key(from), vouch.Draft(public(to), ctx, vouch.EpochAt(time.Now().UnixMilli())))
}

func (w world) anchor(holder int, class string, index int64) *event.Event {
	a := credential.Attestation{
		Issuer: public(issuer).DID(), Holder: public(holder).Account(), Class: class, Commitment: rule.Hex32{1},
		List: "urn:list", Index: index, Expires: time.Now().Unix() + 86400,
	}
	var err error
	a.Signature, err = forge.Key(issuer).Sign(a.Statement(w.Genesis.ID()))
	w.Must(err)
	return w.Sign(forge.Key(holder), credential.AnchorDraft(a))
}

func (w world) explain(n int, ctx rule.Context) (found scoring.Explanation) {
	w.Helper()
	view := w.Chain.View()
	defer view.Close()
	w.Ledger(func(l *reputation.Ledger) error {
		e, err := l.Explainer(public(n).Account())
		w.Must(err)
		found, err = e.Explain(ctx, func(id event.ID) (uint64, error) {
			placed, err := view.FindEvent(id)
			return placed.Height, err
		})
		return err
	})
	return found
}

func sum(items []scoring.Item, factor string) (total int64) {
	for _, item := range items {
		if item.Factor == factor {
			total += item.Weight
		}
	}
	return total
}

func TestGenesisScoresFoundersAndSaysWhyOthersHaveNone(t *testing.T) {
	play(t, func(w world) {
		if got := w.explain(2, rule.Hiring); got.Score != (rule.Score{Value: 400_000, K: rule.One}) || len(got.Changes) > 0 {
			w.Errorf("a founder has %+v", got)
		}
		if got := w.explain(ann, rule.General); got.Value != 0 || !strings.Contains(got.Reason, "registered after") {
			w.Errorf("a newcomer has %+v", got)
		}
		w.MineAfter(2000 * time.Second)
		w.Pass(4)
		if got := w.explain(ann, rule.General); got.T == 0 || got.Score != (rule.Score{Value: got.T / 20, T: got.T}) || got.Reason != "" {
			w.Errorf("with nothing but age it has %+v", got)
		}
	})
}

func TestTheItemsOfAnExplanationAddUpToTheFactors(t *testing.T) {
	play(t, func(w world) {
		degree := w.anchor(ann, "education", 3)
		w.Mine(w.anchor(ann, "kyc", 1), w.anchor(ann, "personhood", 2), degree,
			w.Sign(forge.Key(issuer), pool.CreateDraft(club, 10*rule.One, 200_000)), w.Sign(forge.Key(ann), pool.RequestDraft(club, 10*rule.One)),
			w.Sign(forge.Key(issuer), pool.AcceptDraft(club, public(ann).Account(), "id")),
			w.vouch(2, ann, rule.Commerce), w.vouch(3, ann, rule.Commerce), w.vouch(4, ann, rule.Commerce))
		before := w.explain(ann, rule.Commerce)
		if before.Value != 0 || len(before.Evidence) != 0 || len(before.Pending) != 8 || len(before.Changes) != 2 {
			w.Errorf("before the table: %+v", before)
		}
		w.Pass(4)
		w.Mine(w.vouch(ann, 2, rule.Commerce))
		w.Pass(5)
		got := w.explain(ann, rule.Commerce)
		if got.A == 0 || got.K != got.A+250_000 || sum(got.Evidence, "K") != got.K || sum(got.Evidence, "A") != got.A || len(got.Pending)+len(got.Changes) > 0 {
			w.Errorf("K and A: %+v", got)
		}
		if root := math.Sqrt(float64(sum(got.Evidence, "V")) * rule.One); got.V == 0 || math.Abs(root-float64(got.V)) > 10 {
			w.Errorf("the vouches give %f, and V is %d", root, got.V)
		}
		returned := slices.IndexFunc(got.Evidence, func(i scoring.Item) bool { return strings.Contains(i.Why, "returned") })
		if returned < 0 || got.Evidence[returned].From != public(2).Account() || got.Flags&rule.Reciprocal == 0 {
			w.Errorf("the returned vouch is not named: %+v", got)
		}
		if other := w.explain(ann, rule.Hiring); other.V != 0 || other.K != got.K {
			w.Errorf("in another context: %+v", other)
		}
		w.Do(forge.Key(ann), credential.WithdrawDraft(degree.ID()))
		w.Pass(5)
		if after := w.explain(ann, rule.Commerce); after.A != 0 {
			w.Errorf("without the degree: %+v", after)
		}
	})
}

func TestTheTableIsTheSameInAnyOrderOfEventsAndOnANodeThatFollows(t *testing.T) {
	play(t, func(w world) {
		events := []*event.Event{w.anchor(ann, "kyc", 1), w.anchor(ann, "other", 2), w.anchor(bob, "kyc", 3)}
		for from := 1; from <= 4; from++ {
			events = append(events, w.vouch(from, ann, rule.General), w.vouch(from, bob, rule.General), w.vouch(from, from%4+1, rule.General))
		}
		worlds := []*ruletest.World{w.World, w.Fork(), w.Fork(), w.Fork()}
		follower, random := w.Fork(), rand.New(rand.NewPCG(9, 9))
		for range 5 {
			time.Sleep(time.Second)
			for _, each := range worlds {
				random.Shuffle(len(events), func(i, j int) { events[i], events[j] = events[j], events[i] })
				each.MineAfter(0, events...)
			}
			events = nil
		}
		follower.Follow(worlds[1])
		digest := func(of *ruletest.World) [32]byte {
			return ruletest.Read(of, func(v *rule.View) (period.Seal, error) { seal, _, err := period.Sealed(v); return seal, err }).Digest
		}
		want := w.explain(ann, rule.General).Score
		for _, other := range append(worlds[1:], follower) {
			if got := (world{other}).explain(ann, rule.General).Score; got != want || got.V == 0 || digest(other) != digest(w.World) {
				w.Errorf("got %+v, want %+v in the same table", got, want)
			}
		}
	})
}
