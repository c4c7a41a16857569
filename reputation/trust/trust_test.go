package trust_test

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"
	"time"

	"github.com/repute-net/repute/chain"
	"github.com/repute-net/repute/chain/event"
	"github.com/repute-net/repute/chain/forge"
	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/chain/params"
	"github.com/repute-net/repute/reputation"
	"github.com/repute-net/repute/reputation/eigentrust"
	"github.com/repute-net/repute/reputation/rule"
	"github.com/repute-net/repute/reputation/ruletest"
	"github.com/repute-net/repute/reputation/trust"
	"github.com/repute-net/repute/reputation/wot"
	"github.com/repute-net/repute/store"
)

var founder, alice, bob, carol, mallory = forge.Key(1), forge.Key(11), forge.Key(12), forge.Key(13), forge.Key(14)

type world struct{ *ruletest.World }

// play registers four identities in block 1. Periods start at each tenth block,
// and their tables are in force three blocks later.
func play(t *testing.T, test func(world), set ...string) {
	ruletest.Play(t, 1, func(w *ruletest.World) {
		w.Register(alice, bob, carol, mallory)
		test(world{w})
	}, append([]string{"maturation_blocks=0"}, set...)...)
}

func rating(to *identity.PrivateKey, value int64) event.Draft {
	return trust.RatingDraft(to.Public(), value)
}

func (w world) to(height int64) { w.Pass(height - int64(w.Chain.Head().Header.Height)) }

func (w world) table() rule.Table { return ruletest.Read(w.World, (*rule.View).Table) }

// column spells out what the table says of some keys. Its digest won't do to
// compare forks that were mined at different times, as scores grow with age.
func (w world) column(keys []*identity.PrivateKey) (rows string) {
	table := w.table()
	for _, key := range keys {
		a := key.Public().Account()
		rows += fmt.Sprintln(table.Trust(a), table.Distrusted(a))
	}
	return rows
}

// expect allows for the millionths that rounding down loses.
func (w world) expect(key *identity.PrivateKey, want int64) {
	w.Helper()
	got := ruletest.Read(w.World, func(v *rule.View) (int64, error) { return trust.Of(v, key.Public().Account()) })
	if got > want || got < want-2 {
		w.Errorf("at block %d, trust is %d, want %d", w.Chain.Head().Header.Height, got, want)
	}
}

func (w world) expectNone(key *identity.PrivateKey, words string) {
	w.Helper()
	w.expect(key, 0)
	why := ruletest.Read(w.World, func(v *rule.View) (string, error) {
		h, err := v.Resolve(key.Public())
		w.Must(err)
		return trust.WhyNone(v, w.table(), h, wot.Endorsers)
	})
	if !strings.Contains(why, words) {
		w.Errorf("the reason %q lacks %q", why, words)
	}
}

func TestARatingCountsOnceItsPeriodsTableIsInForce(t *testing.T) {
	play(t, func(w world) {
		w.expect(founder, rule.One)
		w.expectNone(alice, "nobody has rated")
		countsFrom := func() uint64 {
			return ruletest.Read(w.World, func(v *rule.View) (uint64, error) { return trust.CountsFrom(v), nil })
		}
		w.to(9)
		early := countsFrom()
		w.Do(founder, rating(alice, 4))
		if late := countsFrom(); early != 13 || late != 23 {
			t.Errorf("ratings in blocks 10 and 11 are said to count from %d and %d", early, late)
		}
		w.Do(alice, rating(bob, 5))
		w.expectNone(bob, "has trust to pass on")
		w.to(12)
		w.expectNone(alice, "after the table")
		w.to(13)
		w.expect(alice, 360_000)
		w.expect(bob, 0)
		for c, want := range map[trust.Capability]bool{trust.Routing: true, trust.Storage: true, trust.Witness: true, trust.Bootstrap: false} {
			if ruletest.Read(w.World, func(v *rule.View) (bool, error) { return trust.Has(v, alice.Public().Account(), c) }) != want {
				t.Errorf("%s at 0.36 is not %t", c, want)
			}
		}
		w.to(23)
		w.expect(bob, 162_000)
		w.Do(founder, rating(alice, 0))
		w.to(33)
		w.expect(alice, 0)
		w.expect(bob, 0)
	})
}

func TestBlameMarksAndSilencesAnIdentityThatNoPraiseReaches(t *testing.T) {
	play(t, func(w world) {
		w.Do(founder, rating(mallory, -3))
		w.Do(founder, rating(alice, 4))
		w.Do(mallory, rating(alice, -10))
		w.Do(mallory, rating(bob, 10))
		w.to(13)
		w.expectNone(mallory, "blamed")
		w.expect(alice, 360_000)
		w.expect(bob, 0)
	})
}

func TestARevokedIdentityLosesItsTrustAtOnceAndCarriesNone(t *testing.T) {
	play(t, func(w world) {
		w.Do(founder, rating(alice, 4))
		w.Do(alice, rating(bob, 5))
		w.Do(alice, reputation.PresenceDraft(true))
		w.to(13)
		w.expect(bob, 162_000)
		challenge := w.Do(founder, reputation.ChallengeDraft(&w.Genesis.Params, alice.Public(), [32]byte{1}))
		w.Pass(10)
		w.Do(founder, reputation.IgnoreDraft(alice.Public(), challenge.ID()))
		w.expectNone(alice, "revoked")
		w.to(33)
		w.expect(bob, 0)
		w.Refuses(rule.Revoked, founder, rating(alice, 1))
		w.Refuses(rule.Revoked, alice, rating(bob, 1))
		w.Do(founder, rating(alice, 0))
	}, "ignore_penalty=100")
}

func TestRatingsAreRefusedWithTheirCodes(t *testing.T) {
	play(t, func(w world) {
		w.Refuses(rule.Immature, alice, rating(bob, 1))
		w.Refuses(rule.NotRegistered, founder, rating(forge.Key(99), 1))
		w.Refuses(trust.SelfRating, founder, rating(founder, 1))
		w.Refuses(trust.NoSuchRating, founder, rating(bob, 0))
		for _, body := range []string{`{"value":11}`, `{"value":-11}`, `{"value":266}`, `{}`, `{"value":"1"}`} {
			w.Refuses(event.Malformed, founder, event.Draft{Type: trust.TypeRating, To: bob.Public(), Body: []byte(body)})
		}
		w.Do(founder, rating(alice, 1))
		w.Do(founder, rating(bob, -10))
		w.Refuses(trust.TooManyRatings, founder, rating(carol, 1))
		w.Do(founder, rating(bob, 10))
		w.Do(founder, rating(bob, 0))
		w.Refuses(rule.RateLimited, founder, rating(carol, 1))
		w.MineAfter(time.Minute)
		w.Do(founder, rating(carol, 1))
		w.Do(alice, rating(bob, 1))
	}, "maturation_blocks=5", "max_ratings=2", "rating_savings=4", "rating_interval_seconds=60")

	ruletest.Play(t, 0, func(w *ruletest.World) {
		w.Register(alice, bob)
		w.Refuses(rule.NoRootOfTrust, alice, rating(bob, 1))
		world{w}.expect(alice, 0)
	})
}

func TestAnyOrderOfRatingsGivesTheSameTable(t *testing.T) {
	play(t, func(w world) {
		keys, random := []*identity.PrivateKey{founder, alice, bob, carol, mallory}, rand.New(rand.NewPCG(6, 0))
		var events []*event.Event
		for i, from := range keys {
			for j, to := range keys {
				if i != j {
					events = append(events, w.Sign(from, rating(to, []int64{-2, 1, 5, 10}[random.IntN(4)])))
				}
			}
		}
		columns := map[string]bool{}
		for range 4 {
			fork := world{w.Fork()}
			random.Shuffle(len(events), func(i, j int) { events[i], events[j] = events[j], events[i] })
			cut := random.IntN(len(events))
			fork.Mine(events[:cut]...)
			fork.Mine(events[cut:]...)
			fork.to(13)
			columns[fork.column(keys)] = true
		}
		w.to(13)
		if len(columns) != 1 || columns[w.column(keys)] {
			t.Errorf("four orders gave %d tables; the same as no ratings give: %t", len(columns), columns[w.column(keys)])
		}
	})
}

func TestAReorganizationOverAPeriodsStartChangesTheTableAndBack(t *testing.T) {
	play(t, func(w world) {
		rival := world{w.Fork()}
		w.Do(founder, rating(alice, 4))
		w.to(14)
		w.expect(alice, 360_000)
		original := world{w.Fork()}
		rival.Do(founder, rating(bob, 2))
		rival.to(17)
		w.Follow(rival.World)
		w.expect(alice, 0)
		w.expect(bob, 180_000)
		original.to(21)
		w.Follow(original.World)
		w.expect(alice, 360_000)
		w.expect(bob, 0)
	})
}

// Each import compares the state root, which covers the table's digest.
func TestARestartAtEveryHeightAFastSyncAndAReplayAgree(t *testing.T) {
	play(t, func(w world) {
		disk := store.NewMemory()
		reopen := func(use func(world)) {
			db, err := store.OpenBackend(disk, w.Genesis.ID())
			w.Must(err)
			defer db.Close()
			c, err := chain.Open(db, w.Genesis, reputation.NewRules(w.Genesis), nil)
			w.Must(err)
			use(world{&ruletest.World{T: w.T, Genesis: w.Genesis, Chain: c}})
		}
		var blocks []*chain.Block
		for n := range int64(34) {
			w.Do(founder, rating(alice, 1+n%7))
			reopen(func(restarted world) { restarted.Follow(w.World) })
			reopen(func(restarted world) { restarted.expect(alice, w.table().Trust(alice.Public().Account())) })
		}
		view := w.Chain.View()
		defer view.Close()
		for height := range view.Head().Header.Height {
			block, err := view.BlockAt(height + 1)
			w.Must(err)
			blocks = append(blocks, block)
		}
		synced := world{ruletest.Open(w.T, w.Genesis)}
		w.Must(synced.Chain.ImportRun(w.Context(), blocks))
		synced.expect(alice, 90_000) // block 30 held a +1
		_, err := view.Verify(w.Context())
		w.Must(err)
	})
}

func TestTheChainAndTheRankCommandUseTheSameSettings(t *testing.T) {
	for _, p := range []params.Params{params.Standard(), params.Fast()} {
		want := eigentrust.Standard()
		want.Reach = 5
		if got := trust.Settings(&p); got != want {
			t.Errorf("a preset has %+v, and the command with --reach 5 %+v", got, want)
		}
	}
}

func TestTheReasonForNoTrustAllowsForCertifications(t *testing.T) {
	play(t, func(w world) {
		w.Do(alice, wot.DeclareDraft("alice"))
		w.Do(founder, wot.CertifyDraft(alice.Public()))
		w.expectNone(alice, "vouched for it, but after the table")
		w.Do(founder, rating(alice, -1))
		w.expectNone(alice, "no certification or vouch counts")
	})
}
