package reputation_test

import (
	"slices"
	"testing"
	"time"

	"github.com/repute-net/repute/chain/event"
	"github.com/repute-net/repute/chain/forge"
	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/reputation"
	"github.com/repute-net/repute/reputation/ruletest"
	"github.com/repute-net/repute/reputation/wot"
)

// inCrowd has Alice, Bob and Carol found a web, and makes them and 17 strangers
// present. The common interval is then 200 s.
func inCrowd(t *testing.T, play func(w *ruletest.World, crowd []key), set ...string) {
	t.Helper()
	ruletest.Play(t, 3, func(w *ruletest.World) {
		var crowd []key
		for n := range 17 {
			crowd = append(crowd, forge.Key(100+n))
		}
		w.Register(crowd...)
		var claims []*event.Event
		for _, k := range append(slices.Clone(crowd), alice, bob, carol) {
			claims = append(claims, w.Sign(k, reputation.PresenceDraft(true)))
		}
		w.Mine(claims...)
		w.MineAfter(200 * time.Second)
		play(w, crowd)
	}, append([]string{"stretch_millis=10000", "member_stretch_millis=10000", "challenge_savings=1", "lease_intervals=100", "challenge_window_seconds=300"}, set...)...)
}

func challengeOf(w *ruletest.World, target key) event.Draft {
	return reputation.ChallengeDraft(&w.Genesis.Params, target.Public(), [32]byte{})
}

func intervalOf(w *ruletest.World, k key) (interval time.Duration) {
	w.Ledger(func(l *reputation.Ledger) (err error) {
		interval, err = l.Interval(k.Public().Account())
		return err
	})
	return interval
}

func candidatesOf(w *ruletest.World, issuer key, from identity.Account) (keys []identity.PublicKey) {
	w.Ledger(func(l *reputation.Ledger) error {
		list, err := l.Candidates(issuer.Public().Account(), 256, from)
		for _, c := range list {
			keys = append(keys, c.Key)
		}
		return err
	})
	return keys
}

func TestACrowdDoesNotSlowMembers(t *testing.T) {
	inCrowd(t, func(w *ruletest.World, crowd []key) {
		w.Do(crowd[0], challengeOf(w, crowd[2]))
		w.Do(alice, challengeOf(w, crowd[1]))
		w.MineAfter(29 * time.Second)
		w.Refuses(reputation.NoAllowance, alice, challengeOf(w, bob))
		w.MineAfter(time.Second)
		w.Do(alice, challengeOf(w, bob))
		w.Refuses(reputation.NoAllowance, crowd[0], challengeOf(w, carol))

		w.Do(alice, wot.LeaveDraft())
		if left, stayed := intervalOf(w, alice), intervalOf(w, bob); left != 200*time.Second || stayed != 20*time.Second {
			w.Errorf("the interval is %v for one who left the web, and %v for the two in it", left, stayed)
		}
	})
}

func TestAMembersLeaseIsCountedInItsOwnIntervals(t *testing.T) {
	inCrowd(t, func(w *ruletest.World, crowd []key) {
		for k, interval := range map[key]int64{alice: 30_000, crowd[0]: 200_000} {
			w.Do(k, reputation.PresenceDraft(true))
			w.Ledger(func(l *reputation.Ledger) error {
				id, err := l.Identity(k.Public())
				if want := w.Chain.Head().Header.Time + 100*interval; err == nil && id.LeaseEnd != want {
					w.Errorf("with an interval of %d ms the lease ends at %d, want %d", interval, id.LeaseEnd, want)
				}
				return err
			})
		}
	})
}

func TestAMembersIntervalIsNeverLongerThanTheCommonOne(t *testing.T) {
	for _, set := range []string{"member_stretch_millis=0", "member_stretch_millis=100000"} {
		inCrowd(t, func(w *ruletest.World, _ []key) {
			if got, others := intervalOf(w, alice), candidatesOf(w, alice, identity.Account{}); got != 200*time.Second || len(others) != 19 {
				w.Errorf("with %s a member has an interval of %v, and %d candidates", set, got, len(others))
			}
		}, set)
	}
}

func TestInACrowdMembersChallengeEachOtherFirst(t *testing.T) {
	inCrowd(t, func(w *ruletest.World, crowd []key) {
		for _, from := range []key{alice, bob, carol, stranger} {
			got := candidatesOf(w, alice, from.Public().Account())
			if len(got) != 2 || !slices.Contains(got, bob.Public()) || !slices.Contains(got, carol.Public()) {
				w.Errorf("Alice's candidates are %v, want Bob and Carol", got)
			}
		}
		if got := candidatesOf(w, crowd[0], identity.Account{}); len(got) != 19 {
			w.Errorf("a stranger has %d candidates, want all 19 others", len(got))
		}
		w.Do(bob, reputation.PresenceDraft(false))
		w.Do(carol, reputation.PresenceDraft(false))
		if got := candidatesOf(w, alice, identity.Account{}); len(got) != len(crowd) {
			w.Errorf("with no other member present, Alice has %d candidates", len(got))
		}
	})
}

func TestANewMemberDoesNotWaitOutTheCrowdsInterval(t *testing.T) {
	inCrowd(t, func(w *ruletest.World, crowd []key) {
		newcomer := crowd[0]
		w.Do(newcomer, challengeOf(w, crowd[1]))
		w.Do(newcomer, reputation.PresenceDraft(true))
		w.Do(newcomer, wot.DeclareDraft("newcomer"))
		w.Refuses(reputation.NoAllowance, newcomer, challengeOf(w, bob))
		w.Refuses(reputation.PresenceTooSoon, newcomer, reputation.PresenceDraft(true))
		w.Do(alice, wot.CertifyDraft(newcomer.Public()))
		w.Do(bob, wot.CertifyDraft(newcomer.Public()))
		w.Pass(2)
		w.Do(newcomer, challengeOf(w, bob))
		w.Do(newcomer, reputation.PresenceDraft(true))
		w.Refuses(reputation.NoAllowance, newcomer, challengeOf(w, carol))
	}, "presence_savings=1")
}
