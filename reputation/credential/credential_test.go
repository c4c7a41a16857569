package credential_test

import (
	"testing"
	"time"

	"github.com/repute-net/repute/chain/event"
	"github.com/repute-net/repute/chain/forge"
	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/reputation/credential"
	"github.com/repute-net/repute/reputation/rule"
	"github.com/repute-net/repute/reputation/ruletest"
)

func TestAnAnchorCountsByAccreditationFreshnessAndExpiry(t *testing.T) {
	play(t, func(w *ruletest.World) {
		w.Do(ann, anchoring(w, bank, ann, 1))
		weighs(w, ann, 400_000) // a list that was never announced is stale
		w.Do(bank, announcing(nameOf(bank), 1))
		w.Do(office, announcing(web, 1))
		w.Do(ann, anchoring(w, office, ann, 1, asWeb))
		w.Do(ann, anchoring(w, office, ann, 2, asWeb, func(a *credential.Attestation) { a.Class = "education" }))
		w.Do(ann, anchoring(w, office, ann, 1))
		weighs(w, ann, 800_000, 200_000, 0, 0)

		w.MineAfter(30 * day)
		weighs(w, ann, 400_000, 100_000, 0, 0)
		w.Do(bank, announcing(nameOf(bank), 2))
		weighs(w, ann, 800_000, 100_000, 0, 0)
		w.MineAfter(time.Hour)
		weighs(w, ann, 0, 0, 0, 0)
	})
}

func TestAnAnchorNeedsTheIssuersWordForThisHolder(t *testing.T) {
	play(t, func(w *ruletest.World) {
		for _, alter := range []func(*credential.Attestation){
			func(a *credential.Attestation) { a.Holder = bob.Public().Account() },
			func(a *credential.Attestation) { a.Class = "personhood" },
			func(a *credential.Attestation) { a.Commitment[0]++ },
			func(a *credential.Attestation) { a.List += "2" },
			func(a *credential.Attestation) { a.Index++ },
			func(a *credential.Attestation) { a.Expires++ },
		} {
			a := attest(w, bank, ann, 1)
			alter(&a)
			w.Refuses(credential.BadAttestation, ann, credential.AnchorDraft(a))
		}
		w.Refuses(credential.WrongHolder, bob, anchoring(w, bank, ann, 1))
		w.Refuses(credential.BadAttestation, ann, anchoring(w, bank, ann, 1, asWeb))
		w.Refuses(credential.UnknownIssuer, ann, anchoring(w, forge.Key(50), ann, 1))
		w.Refuses(credential.UnknownIssuer, ann, anchoring(w, office, ann, 1, func(a *credential.Attestation) { a.Issuer = "did:web:other.example" }))
		w.Refuses(credential.Expired, ann, anchoring(w, bank, ann, 1, func(a *credential.Attestation) { a.Expires = 1 }))
		w.Refuses(event.Malformed, ann, anchoring(w, bank, ann, 1, func(a *credential.Attestation) { a.Class = "born 1980" }))
		w.Refuses(event.Malformed, ann, anchoring(w, bank, ann, credential.ListSize))

		w.Do(ann, anchoring(w, bank, ann, 1))
		w.Refuses(credential.Anchored, ann, anchoring(w, bank, ann, 1))
		w.Refuses(credential.Anchored, bob, anchoring(w, bank, bob, 1))
	})
}

func TestARevocationIsNeitherUndoneNorDodged(t *testing.T) {
	play(t, func(w *ruletest.World) {
		anchor := w.Do(ann, anchoring(w, bank, ann, 7))
		w.Do(bob, announcing(nameOf(bob), 1, 7))
		w.Refuses(rule.NotPermitted, bob, announcing(web, 1, 7))
		w.Do(bank, announcing(nameOf(bank), 1))
		weighs(w, ann, 800_000)

		w.Do(bank, announcing(nameOf(bank), 2, 7, credential.ListSize-1))
		w.Do(bank, announcing(nameOf(bank), 3))
		weighs(w, ann, 0)
		w.Refuses(credential.NoSuchAnchor, bob, credential.WithdrawDraft(anchor.ID()))
		w.Do(ann, credential.WithdrawDraft(anchor.ID()))
		weighs(w, ann)
		w.Refuses(credential.Revoked, ann, anchoring(w, bank, ann, 7))
		w.Refuses(credential.Revoked, bob, anchoring(w, bank, bob, credential.ListSize-1))
		w.Do(bob, anchoring(w, bank, bob, 8))
	})
}

func TestAnnouncementsAreOrderedBoundedAndRationed(t *testing.T) {
	play(t, func(w *ruletest.World) {
		own := nameOf(bank)
		w.Refuses(credential.WrongEpoch, bank, announcing(own, 2))
		w.Refuses(event.TooLarge, bank, announcing(own, 1, 1, 2, 3))
		for _, indexes := range [][]int64{{2, 1}, {1, 1}, {-1}, {credential.ListSize}} {
			w.Refuses(event.Malformed, bank, announcing(own, 1, indexes...))
		}
		w.Do(bank, announcing(own, 1))
		w.Refuses(credential.WrongEpoch, bank, announcing(own, 1))
		w.Do(bank, announcing(own, 2))
		w.Refuses(rule.RateLimited, bank, announcing(own, 3))
		for epoch, want := range map[int64]bool{0: true, 1: false, 2: true} {
			kept := ruletest.Read(w, func(v *rule.View) (bool, error) {
				_, found, err := credential.Announced(v, own, epoch)
				return found, err
			})
			if kept != want {
				w.Errorf("epoch %d is kept: %t", epoch, kept)
			}
		}
	}, "announce_max_indexes=2", "announce_savings=2", "announce_interval_seconds=3600", "status_epochs_kept=1")
}

func TestAHoldersAnchorsAreBoundedAndDeadOnesMakeRoom(t *testing.T) {
	play(t, func(w *ruletest.World) {
		w.Do(ann, anchoring(w, bank, ann, 1))
		second := w.Do(ann, anchoring(w, bank, ann, 2))
		w.Refuses(credential.TooManyAnchors, ann, anchoring(w, bank, ann, 3))
		w.Do(bank, announcing(nameOf(bank), 1, 1))
		w.Do(ann, anchoring(w, bank, ann, 3))
		weighs(w, ann, 800_000, 800_000)
		w.Do(ann, credential.WithdrawDraft(second.ID()))
		w.Refuses(rule.RateLimited, ann, anchoring(w, bank, ann, 2))
	}, "anchors_per_holder=2", "anchor_savings=3", "anchor_interval_seconds=3600")
}

func TestAConvictionCostsTheIssuerUntilOverturnedOrOutlived(t *testing.T) {
	play(t, func(w *ruletest.World) {
		w.Do(bank, announcing(nameOf(bank), 1))
		w.Do(office, announcing(web, 1))
		w.Do(ann, anchoring(w, bank, ann, 1))
		w.Do(ann, anchoring(w, bank, ann, 2))
		w.Do(ann, anchoring(w, office, ann, 1, asWeb))
		w.Do(bob, credential.WithdrawDraft(w.Do(bob, anchoring(w, bank, bob, 3)).ID()))
		amend(w, func(c *rule.Change) {
			after := func(step func(*rule.Change, identity.Account) error, holder *identity.PrivateKey, i credential.Issuer, reputation, weight int64) {
				w.Helper()
				w.Must(step(c, holder.Public().Account()))
				s, err := credential.StandingOf(c.View, i)
				if err != nil || s.Reputation != reputation || s.Weight != weight {
					w.Errorf("the standing is %+v, %v; want reputation %d and weight %d", s, err, reputation, weight)
				}
			}
			after(credential.Blame, ann, nameOf(bank), 950_000, 760_000)
			after(credential.Blame, ann, web, 950_000, 200_000)          // one mistake, and the floor
			after(credential.Blame, bob, nameOf(bank), 900_000, 720_000) // withdrawing shields nobody
			after(credential.Unblame, ann, nameOf(bank), 900_000, 720_000)
			after(credential.Unblame, ann, nameOf(bank), 950_000, 760_000)
			after(credential.Unblame, ann, nameOf(bank), 950_000, 760_000)
			wait := func(c *rule.Change, _ identity.Account) error {
				c.Block.Time += (90 * day).Milliseconds()
				return nil
			}
			after(wait, bob, nameOf(bank), 975_000, 390_000) // the list is stale by now
			after(wait, bob, nameOf(bank), 1_000_000, 400_000)
			after(credential.Blame, bob, nameOf(bank), 1_000_000, 400_000)
		})
	})
}
