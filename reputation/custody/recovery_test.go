package custody_test

import (
	"slices"
	"testing"

	"github.com/repute-net/repute/chain"
	"github.com/repute-net/repute/reputation"
	"github.com/repute-net/repute/reputation/custody"
	"github.com/repute-net/repute/reputation/rule"
)

func TestRotationMovesTheIdentityAndKeepsTheLink(t *testing.T) {
	play(t, func(w world) {
		w.equip()
		w.guard()
		idle, err := custody.RotateDraft(w.Genesis.ID(), owner.Public(), fresh, chain.Hash{}, 0)
		w.Must(err)
		w.Refuses(reputation.Underpriced, owner, idle)
		w.Refuses(custody.BadConsent, owner, w.rotation(ann, fresh))
		w.Refuses(rule.KeyInUse, owner, w.rotation(owner, ann))
		stale := w.rotation(owner, fresh)
		w.wait(w.Genesis.Params.SeedAgeSeconds + 1)
		w.Refuses(reputation.StaleSeed, owner, stale)

		e := w.Do(owner, w.rotation(owner, fresh))
		want := custody.Link{Old: owner.Public(), New: fresh.Public(), How: custody.Rotated, Height: w.Chain.Head().Header.Height, Event: e.ID()}
		if got := w.links(); !slices.Equal(got, []custody.Link{want}) {
			t.Errorf("got links %+v", got)
		}
		w.hasRole(fresh, rule.Main)
		w.hasRole(owner, rule.Frozen)
		w.hasRole(laptop, rule.Active)
		w.Refuses(rule.KeyInUse, fresh, w.rotation(fresh, owner))
		if got := w.keyring().Circle.Threshold; got != 2 {
			t.Errorf("the guardians' threshold became %d", got)
		}
	}, "registration_bits=16")
}

func TestGuardiansRecoverAfterTheDelayThoughOneDissents(t *testing.T) {
	play(t, func(w world) {
		w.equip()
		w.guard()
		w.Do(owner, custody.QuorumDraft(2))
		w.Refuses(custody.NotGuardian, laptop, w.vote(fresh))
		w.Do(cat, w.vote(stranger))
		w.Do(ann, w.vote(fresh))
		w.Do(ann, w.vote(fresh))
		if w.keyring().Recovery != nil {
			t.Fatal("one guardian counted twice")
		}
		e := w.Do(ben, w.vote(fresh))
		w.Do(cat, w.vote(stranger))
		w.wait(w.Genesis.Params.RecoveryDelaySeconds - 2)
		w.hasRole(owner, rule.Main)
		w.wait(1)
		w.hasRole(fresh, rule.Main)
		for _, k := range []key{owner, laptop, phone, server} {
			w.hasRole(k, rule.Frozen)
		}
		if k := w.keyring(); k.Quorum != 0 || len(k.Seats) != 0 || len(k.Votes) != 0 || k.Recovery != nil {
			t.Errorf("the recovery left %+v", k)
		}
		if got := w.links(); len(got) != 1 || got[0].How != custody.Recovered || got[0].Event != e.ID() {
			t.Errorf("got links %+v", got)
		}
	})
}

func TestWhatStopsARecovery(t *testing.T) {
	for name, stop := range map[string]func(world){
		"an objection":          func(w world) { w.Do(owner, custody.ObjectDraft()) },
		"a rotation":            func(w world) { w.Do(owner, w.rotation(owner, laptop)) },
		"a withdrawal":          func(w world) { w.Do(ann, custody.WithdrawDraft(account)) },
		"a revocation":          func(w world) { w.Do(stranger, w.revocation(owner)) },
		"the new key registers": func(w world) { w.Register(fresh) },
	} {
		t.Run(name, func(t *testing.T) {
			play(t, func(w world) {
				w.guard()
				w.Refuses(custody.NoRecovery, owner, custody.ObjectDraft())
				w.Mine(w.Sign(ann, w.vote(fresh)), w.Sign(ben, w.vote(fresh)))
				if w.keyring().Recovery == nil {
					t.Fatal("no recovery began")
				}
				stop(w)
				w.wait(w.Genesis.Params.RecoveryDelaySeconds)
				if w.keyring().Recovery != nil || slices.ContainsFunc(w.links(), func(l custody.Link) bool { return l.How == custody.Recovered }) {
					t.Error("the recovery went on")
				}
			})
		})
	}
}

func TestAGuardiansApprovalExpires(t *testing.T) {
	play(t, func(w world) {
		w.guard()
		w.Do(ann, w.vote(fresh))
		w.wait(w.Genesis.Params.RecoveryApprovalSeconds)
		w.Do(ben, w.vote(fresh))
		if k := w.keyring(); k.Recovery != nil || len(k.Votes) != 1 {
			t.Errorf("got %+v", k)
		}
	})
}

func TestAChangeOfGuardiansWaits(t *testing.T) {
	play(t, func(w world) {
		w.Refuses(custody.NotGuardian, owner, custody.GuardiansDraft(1, account))
		w.Refuses(rule.NotRegistered, owner, custody.GuardiansDraft(1, id(stranger)))
		w.Refuses("malformed", owner, custody.GuardiansDraft(2, id(ann), id(ann)))
		w.Refuses("malformed", owner, custody.GuardiansDraft(0, id(ann)))
		w.Do(owner, custody.GuardiansDraft(1, id(ann)))

		// A thief names its own guardian, and the real one acts at the last moment.
		w.Do(owner, custody.GuardiansDraft(1, id(cat)))
		w.Refuses(custody.NotGuardian, cat, w.vote(stranger))
		w.wait(w.Genesis.Params.GuardianDelaySeconds - 2)
		w.Do(ann, w.vote(fresh))
		w.wait(w.Genesis.Params.RecoveryDelaySeconds)
		w.hasRole(fresh, rule.Main)
		w.Refuses(custody.NotGuardian, cat, w.vote(stranger))

		w.Do(fresh, custody.GuardiansDraft(0))
		w.Do(fresh, custody.GuardiansDraft(1, id(ann)))
		w.wait(w.Genesis.Params.GuardianDelaySeconds)
		w.Must(w.Try(ann, w.vote(stranger)))
		w.Do(fresh, custody.GuardiansDraft(1, id(ben)))
		w.wait(w.Genesis.Params.GuardianDelaySeconds)
		w.Refuses(custody.NotGuardian, ann, w.vote(stranger))
		w.Must(w.Try(ben, w.vote(stranger)))
	})
}

func TestAReorganizationTakesARecoveryBack(t *testing.T) {
	play(t, func(w world) {
		w.guard()
		w.Mine(w.Sign(ann, w.vote(fresh)), w.Sign(ben, w.vote(fresh)))
		other := world{w.Fork()}
		other.Do(owner, custody.ObjectDraft())
		w.wait(w.Genesis.Params.RecoveryDelaySeconds)
		w.hasRole(fresh, rule.Main)
		other.Pass(5)
		w.Follow(other.World)
		w.hasRole(owner, rule.Main)
	})
}

func TestOnlyTheMainKeysStatementRevokes(t *testing.T) {
	play(t, func(w world) {
		w.equip()
		old := w.revocation(owner)
		w.Do(owner, w.rotation(owner, fresh))
		w.Refuses(rule.FrozenKey, stranger, old)
		w.Refuses(rule.NotPermitted, stranger, w.revocation(laptop))
		forged, err := custody.NewRevocation(w.Genesis.ID(), fresh.Public(), stranger.Sign)
		w.Must(err)
		w.Refuses(custody.BadConsent, stranger, forged.Draft())

		w.Do(stranger, w.revocation(fresh))
		if h := w.hasRole(fresh, rule.Main); !h.Revoked || !h.Retired {
			t.Errorf("got %+v", h)
		}
		w.hasRole(server, rule.Frozen)
		w.Refuses(rule.Revoked, stranger, w.revocation(fresh))
		w.Refuses(rule.Revoked, fresh, custody.QuorumDraft(0))
	})
}
