package reputation_test

import (
	"testing"
	"time"

	"github.com/repute-net/repute/chain/event"
	"github.com/repute-net/repute/chain/forge"
	"github.com/repute-net/repute/reputation"
)

func TestAChallengeAndItsAnswerMayShareABlock(t *testing.T) {
	inWorld(t, func(w *world) {
		c := w.challenge(alice, bob)
		w.mine(w.presence(bob, true), c, w.solution(bob, c))
		if i := w.identity(bob); i.Balance != 110 || i.Solved != 1 || i.Challenge != nil {
			w.Errorf("after a solution: %+v", i)
		}
	})
}

func TestOutageCostsOnePenalty(t *testing.T) {
	inWorld(t, func(w *world) {
		w.penalize(1)
		w.refuses(reputation.TargetAbsent, w.challenge(carol, bob))
		w.pass(1000*time.Hour, 3)
		w.wantBalance(bob, 85)
	})
}

func TestARenewalDelayedByAnOutageOpensNoSecondLease(t *testing.T) {
	inWorld(t, func(w *world) {
		c := w.challenged()
		delayed := w.presence(bob, true)
		w.expire()
		w.mine(w.ignore(alice, c))
		w.refuses(reputation.StalePresence, delayed)
		w.mine(w.presence(bob, true))
	})
}

func TestSevenIgnoredChallengesRevoke(t *testing.T) {
	inWorld(t, func(w *world) {
		w.penalize(6)
		if i := w.identity(bob); i.Balance != 10 || !i.Authenticated() {
			w.Fatalf("after six: %+v", i)
		}
		w.penalize(1)
		if i := w.identity(bob); i.Balance != 0 || i.Authenticated() || i.Ignored != 7 {
			w.Errorf("after seven: %+v", i)
		}
		if got := w.totals(); got != (reputation.Totals{Identities: 3, Revoked: 1}) {
			w.Errorf("totals are %+v", got)
		}
		w.refuses(reputation.Revoked, w.presence(bob, true))
	})
}

func TestLeavingVoidsOnlyAChallengeThatCouldBeAnswered(t *testing.T) {
	inWorld(t, func(w *world) {
		c := w.challenged()
		w.mine(w.presence(bob, false))
		w.refuses(reputation.ChallengeClosed, w.solution(bob, c))
		w.expire()
		w.refuses(reputation.NoSuchChallenge, w.ignore(alice, c))
		w.wantBalance(bob, 100)

		c = w.challenged()
		w.expire()
		w.mine(w.presence(bob, false), w.ignore(carol, c))
		w.wantBalance(bob, 85)
	})
}

func TestAbsenceDecaysByFullTicksToExactlyTheStart(t *testing.T) {
	inWorld(t, func(w *world) {
		w.earn(3)
		w.mine(w.presence(bob, false))
		w.pass(time.Hour-time.Second, 1)
		w.wantBalance(bob, 130)
		w.pass(time.Second, 1)
		w.wantBalance(bob, 128)

		// Writing the record half way through a tick must not lose that half.
		w.pass(30*time.Minute, 1)
		w.mine(w.presence(alice, true), w.challenge(bob, alice))
		w.pass(30*time.Minute, 1)
		w.wantBalance(bob, 126)

		w.pass(7*24*time.Hour, 1)
		w.wantBalance(bob, 100)
	})
}

func TestPresenceStopsDecayAndKeepsWhatWasTaken(t *testing.T) {
	inWorld(t, func(w *world) {
		w.earn(2)
		w.mine(w.presence(bob, false))
		w.pass(2*time.Hour, 1)
		for range 4 {
			w.mine(w.presence(bob, true))
			w.pass(50*time.Minute, 1)
		}
		w.wantBalance(bob, 116)
	})
}

func TestALeaseLastsThirtyIntervalsAndEachSolutionRenewsIt(t *testing.T) {
	inWorld(t, func(w *world) {
		w.mine(w.presence(bob, true), w.presence(carol, true))
		w.pass(59*time.Minute, 1)
		c := w.challenge(alice, bob)
		w.mine(c, w.solution(bob, c))
		w.pass(59*time.Minute, 2)
		if !w.identity(bob).Present || w.identity(carol).Present || w.totals().Present != 1 {
			w.Errorf("only Bob should be present: %+v", w.totals())
		}
		w.pass(time.Minute, 1)
		if w.identity(bob).Present || w.totals().Present != 0 {
			w.Errorf("nobody should be present: %+v", w.totals())
		}
	})
}

func TestEndedLeasesAreSweptAFewPerBlock(t *testing.T) {
	inWorld(t, func(w *world) {
		w.mine(w.presence(alice, true), w.presence(bob, true), w.presence(carol, true))
		for _, want := range []uint64{1, 0} {
			w.pass(2*time.Hour, 1)
			if got := w.totals().Present; got != want {
				w.Errorf("%d are listed, want %d", got, want)
			}
		}
	}, "lease_sweep=2")
}

func TestAnIssuerEarnsOneChallengePerIntervalAndSavesThree(t *testing.T) {
	inWorld(t, func(w *world) {
		var targets []key
		for i := range 5 {
			k := forge.Key(10 + i)
			w.mine(w.registration(k, w.chain.Head().Hash, 4), w.presence(k, true))
			targets = append(targets, k)
		}
		w.pass(30*time.Minute, 1)
		w.mine(w.challenge(alice, targets[0]), w.challenge(alice, targets[1]), w.challenge(alice, targets[2]))
		w.pass(119*time.Second, 1)
		w.refuses(reputation.NoAllowance, w.challenge(alice, targets[3]))
		w.pass(time.Second, 1)
		w.mine(w.challenge(alice, targets[3]))
		w.refuses(reputation.NoAllowance, w.challenge(alice, targets[4]))
	})
}

func TestPresenceIsRateLimitedButLeavingNeverIs(t *testing.T) {
	inWorld(t, func(w *world) {
		for range 5 {
			w.mine(w.presence(bob, true))
		}
		w.refuses(reputation.PresenceTooSoon, w.presence(bob, true))
		w.mine(w.presence(bob, false))
		w.refuses(reputation.PresenceTooSoon, w.presence(bob, false))
	})
}

func TestTheIntervalStretchesWithThePresentPopulation(t *testing.T) {
	inWorld(t, func(w *world) {
		for i, want := range []time.Duration{120, 120, 150} {
			w.mine(w.presence([]key{alice, bob, carol}[i], true))
			w.read(func(l *reputation.Ledger) {
				if got, err := l.Interval(alice.Public().Account()); err != nil || got != want*time.Second {
					w.Errorf("with %d present the interval is %v (%v), want %d s", i+1, got, err, want)
				}
			})
		}
	}, "stretch_millis=50000")
}

func TestThePriceOfRegisteringFollowsDemand(t *testing.T) {
	inWorld(t, func(w *world) {
		seed := w.chain.Head().Hash
		var flood []*event.Event
		for i := range 20 {
			flood = append(flood, w.registration(forge.Key(10+i), seed, 4+i/8))
		}
		w.mine(flood...)
		// The counter stands at 20, and each block takes 4 from it.
		for _, bits := range []int{6, 5, 5, 4} {
			w.refuses(reputation.Underpriced, w.registration(stranger, seed, bits-1))
			w.read(func(l *reputation.Ledger) {
				if got, err := l.RegistrationBits(); err != nil || got != bits {
					w.Errorf("the price is %d (%v), want %d", got, err, bits)
				}
			})
			w.mine()
		}
		w.mine(w.registration(stranger, seed, 4))
	}, "registration_per_bit=8")
}

func TestTheHeadIsAGoodSeedAtAnyAge(t *testing.T) {
	inWorld(t, func(w *world) {
		w.pass(1000*time.Hour, 0)
		w.mine(w.registration(stranger, w.chain.Head().Hash, 4))
		w.wantBalance(stranger, 100)
	})
}
