package ruleset_test

import (
	"fmt"
	"math"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/repute-net/repute/chain/event"
	"github.com/repute-net/repute/chain/forge"
	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/chain/params"
	"github.com/repute-net/repute/pow"
	"github.com/repute-net/repute/reputation"
	"github.com/repute-net/repute/reputation/custody"
	"github.com/repute-net/repute/reputation/rule"
	"github.com/repute-net/repute/reputation/ruleset"
	"github.com/repute-net/repute/reputation/ruletest"
)

const (
	first = "v1.3"
	day   = 10 * time.Second
	lock  = 7 * day
)

var key = forge.Key

type world struct{ *ruletest.World }

func play(t *testing.T, founders int, story func(world), set ...string) {
	t.Helper()
	ruletest.Play(t, founders, func(w *ruletest.World) { story(world{w}) }, append(set, "day_seconds=10")...)
}

func version(id string) *params.Ruleset {
	r := params.StandardRuleset()
	r.ID = id
	return &r
}

func sign(r *params.Ruleset) event.Draft { return ruleset.SignDraft(r.ID, r.Hash()) }

// back has the first of some founders propose, and the rest sign.
func (w world) back(r *params.Ruleset, founders ...int) {
	w.Helper()
	w.Do(key(founders[0]), ruleset.ProposeDraft(r))
	for _, n := range founders[1:] {
		w.Do(key(n), sign(r))
	}
}

// justBefore mines a block, and leaves the next one dated a millisecond short of d from now.
func (w world) justBefore(d time.Duration) {
	w.Helper()
	w.MineAfter(d - 2*time.Millisecond)
	time.Sleep(time.Millisecond)
}

func (w world) want(id string, want ruleset.Status) {
	w.Helper()
	got := ruletest.Read(w.World, func(v *rule.View) (ruleset.Status, error) {
		r, err := ruleset.Named(v, id)
		if err != nil {
			return "", err
		}
		return r.Status(v)
	})
	if active := ruletest.Read(w.World, ruleset.Active); got != want || (active.ID == id) != (want == ruleset.InForce) {
		w.Errorf("%s is %s, want %s; %s is in force", id, got, want, active.ID)
	}
}

func TestTwoThirdsAdoptAndOneFewerDoNot(t *testing.T) {
	for founders, needed := range map[int]int{1: 1, 2: 2, 3: 2, 4: 3, 5: 4, 6: 4, 7: 5} {
		play(t, founders, func(w world) {
			r := version("v2")
			w.back(r, 1)
			for n := 2; n <= needed; n++ {
				w.want("v2", ruleset.Proposed)
				w.Refuses(ruleset.AlreadySigned, key(n-1), sign(r))
				w.Do(key(n), sign(r))
			}
			w.want("v2", ruleset.Locked)
			w.Refuses(ruleset.NotOpen, key(founders), sign(r))
		})
	}
}

func TestTheLockInForceRunsFromAdoption(t *testing.T) {
	play(t, 2, func(w world) {
		hasty := version("v2")
		hasty.TimeLockDays = 1
		w.back(hasty, 1)
		w.MineAfter(2*lock, w.Sign(key(2), sign(hasty)))
		w.justBefore(lock)
		w.want("v2", ruleset.Locked)
		time.Sleep(time.Millisecond)
		w.want("v2", ruleset.InForce)
		w.want(first, ruleset.Superseded)

		w.back(version("v3"), 1, 2)
		w.justBefore(day)
		w.want("v2", ruleset.InForce)
		time.Sleep(time.Millisecond)
		w.want("v3", ruleset.InForce)
	})
}

func TestASecondAdoptionCancelsTheFirstAndEndsItsRivals(t *testing.T) {
	play(t, 3, func(w world) {
		hasty, rival := version("v2"), version("rival")
		hasty.TimeLockDays = 1
		w.back(rival, 3)
		w.back(hasty, 1, 2)
		w.Refuses(ruleset.NoSuchRuleset, key(2), sign(rival))
		w.MineAfter(lock / 2)
		w.back(version("v3"), 2, 3)
		w.justBefore(lock)
		w.want(first, ruleset.InForce)
		w.want("v2", ruleset.Cancelled)
		time.Sleep(time.Millisecond)
		w.want("v3", ruleset.InForce)
		w.Refuses(ruleset.IDTaken, key(1), ruleset.ProposeDraft(hasty))
	})
}

func TestProposalsAreBoundedAndExpire(t *testing.T) {
	play(t, 3, func(w world) {
		r, swapped := version("v2"), version("v2")
		swapped.Caps.K = 1
		w.back(version("draft"), 1)
		w.back(r, 1)
		w.Refuses(ruleset.NoSuchRuleset, key(2), sign(version("draft")))
		w.Refuses(ruleset.IDTaken, key(2), ruleset.ProposeDraft(swapped))
		w.back(swapped, 1)
		w.Refuses(ruleset.WrongHash, key(2), sign(r))
		w.Refuses(rule.RateLimited, key(1), ruleset.ProposeDraft(r))
		w.justBefore(2 * day)
		w.Must(w.Try(key(2), sign(swapped)))
		time.Sleep(time.Millisecond)
		w.Refuses(ruleset.NotOpen, key(2), sign(swapped))

		// The ID is free again, and its first user has no say over the second's proposal.
		w.back(r, 2)
		w.MineAfter(day, w.Sign(key(1), ruleset.ProposeDraft(version("other"))))
		w.want("v2", ruleset.Proposed)
	}, "ruleset_proposal_days=2", "ruleset_proposal_interval_seconds=25")
}

func TestOnlyFoundersProposeAndOnlyValidCanonicalText(t *testing.T) {
	play(t, 0, func(w world) { w.Refuses(rule.NoRootOfTrust, key(1), ruleset.ProposeDraft(version("v2"))) })
	play(t, 3, func(w world) {
		r := version("v2")
		w.Register(key(9))
		w.Refuses(ruleset.NotASigner, key(9), ruleset.ProposeDraft(r))
		w.back(r, 1)
		w.Refuses(ruleset.NotASigner, key(9), sign(r))
		wild := version("v3")
		wild.Adjudication.PoolSize = 1000
		for _, text := range []rule.Base64{wild.Canonical(), version("v3").Encode(), []byte(`{"id":"v3"}`), {}} {
			w.Refuses(event.Malformed, key(2), rule.Draft(ruleset.TypePropose, identity.PublicKey{}, map[string]rule.Base64{"ruleset": text}))
		}
	})
}

func TestASeatFollowsARotationAndSignsOnce(t *testing.T) {
	play(t, 3, func(w world) {
		r, old, next, seed := version("v2"), key(1).Public(), key(9), w.Chain.Head().Hash
		w.back(r, 1)
		nonce, _ := pow.Search(custody.RotationInput(old.Account(), next.Public(), seed), pow.ForBits(int(w.Genesis.Params.RegistrationBits)), 0, math.MaxUint64)
		rotation, err := custody.RotateDraft(w.Genesis.ID(), old, next, seed, pow.Nonce(nonce))
		w.Must(err)
		w.Do(key(1), rotation)
		w.Refuses(rule.FrozenKey, key(1), sign(r))
		w.Refuses(ruleset.AlreadySigned, next, sign(r))
		w.Do(next, ruleset.ProposeDraft(version("v3")))
		w.Do(key(2), sign(version("v3")))
		w.want("v3", ruleset.Locked)
	})
}

func TestARevokedSignerKeepsItsSeatAndARetiredOneLeavesIt(t *testing.T) {
	play(t, 4, func(w world) {
		r := version("v2")
		w.back(r, 1, 2)
		w.Do(key(1), reputation.PresenceDraft(true))
		w.Do(key(4), reputation.PresenceDraft(true))
		challenge := w.Do(key(4), reputation.ChallengeDraft(&w.Genesis.Params, key(1).Public(), [32]byte{1}))
		w.Pass(w.Genesis.Params.ChallengeWindowSeconds + w.Genesis.Params.ChallengeWindowBlocks)
		w.Do(key(4), reputation.IgnoreDraft(key(1).Public(), challenge.ID()))
		w.Refuses(rule.Revoked, key(1), sign(r))
		w.Do(key(3), sign(r))
		w.want("v2", ruleset.Proposed)

		retirement, err := custody.NewRevocation(w.Genesis.ID(), key(1).Public(), key(1).Sign)
		w.Must(err)
		w.Do(key(4), retirement.Draft())
		w.Do(key(3), sign(r))
		w.want("v2", ruleset.Locked)
	}, "ignore_penalty=1000")
}

func TestAReorganizationUndoesAnAdoptionAndRestartsItsLock(t *testing.T) {
	play(t, 3, func(w world) {
		r := version("v2")
		w.back(r, 1)
		other := world{w.Fork()}
		signature := w.Do(key(2), sign(r))
		w.MineAfter(lock)
		w.want("v2", ruleset.InForce)
		other.Pass(20)
		w.Follow(other.World)
		w.want(first, ruleset.InForce)
		w.want("v2", ruleset.Proposed)

		w.Mine(signature)
		w.justBefore(lock)
		w.want("v2", ruleset.Locked)
		w.MineAfter(time.Millisecond)
		other.Follow(w.World)
		other.want("v2", ruleset.InForce)
	})
}

func TestTheLargestRulesetFitsAnMLDSASignersEvent(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		signer := identity.FromSeed(identity.MLDSA65, [32]byte{1})
		g, err := params.New(forge.Genesis(t).Params, []identity.PublicKey{signer.Public()}, time.Now())
		if err != nil {
			t.Fatal(err)
		}
		w, r := world{ruletest.Open(t, g)}, version("v")
		for len(r.Canonical()) < params.MaxRulesetBytes-30 {
			r.Pools = append(r.Pools, params.AccreditedPool{Name: fmt.Sprint("p", len(r.Pools)), Weight: rule.One})
		}
		r.ID += strings.Repeat("2", params.MaxRulesetBytes-len(r.Canonical()))
		w.Logf("the event has %d bytes", len(w.Do(signer, ruleset.ProposeDraft(r)).Bytes()))
		w.want(r.ID, ruleset.Locked)
		r.ID += "2"
		w.Refuses(event.Malformed, signer, ruleset.ProposeDraft(r))
	})
}
