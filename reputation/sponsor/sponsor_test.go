package sponsor_test

import (
	"testing"
	"time"

	"github.com/repute-net/repute/chain/forge"
	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/reputation"
	"github.com/repute-net/repute/reputation/rule"
	"github.com/repute-net/repute/reputation/ruletest"
	"github.com/repute-net/repute/reputation/sponsor"
	"github.com/repute-net/repute/reputation/trust"
)

func TestSponsoringNeitherPaysNorRaisesThePrice(t *testing.T) {
	ruletest.Play(t, 1, func(w *ruletest.World) {
		code := invite(w, founder)
		w.Mine(w.Sign(founder, consent(w, ann, founder).Draft()), w.Sign(bob, redeeming(w, code, bob)))
		w.Ledger(func(l *reputation.Ledger) error {
			for _, key := range []*identity.PrivateKey{ann, bob} {
				if found, err := l.Identity(key.Public()); err != nil || !found.Authenticated() {
					w.Errorf("the newcomer is %+v, %v", found, err)
				}
			}
			bits, err := l.RegistrationBits()
			if bits != 48 {
				w.Errorf("the price is %d bits", bits)
			}
			return err
		})
		if sponsorOf(w, ann) != accountOf(founder) || sponsorOf(w, bob) != accountOf(founder) {
			w.Error("the sponsor is not on record")
		}
		if s := standing(w, founder); s.Sponsored != 2 || s.Places != 3 || len(s.Invitations) != 0 {
			w.Errorf("the standing is %+v", s)
		}
	}, "registration_bits=48", "registration_per_bit=1", "registration_drain=1")
}

func TestOneMLDSAKeyCanSponsorAnother(t *testing.T) {
	ruletest.Play(t, 1, func(w *ruletest.World) {
		first, second := identity.FromSeed(identity.MLDSA65, [32]byte{1}), identity.FromSeed(identity.MLDSA65, [32]byte{2})
		w.Do(first, redeeming(w, invite(w, founder), first))
		w.Do(founder, trust.RatingDraft(first.Public(), 10))
		nextTable(w)
		add(w, first, second)
		if sponsorOf(w, second) != accountOf(first) {
			w.Error("the sponsor is not on record")
		}
	})
}

func TestConsentServesOneSponsorOneNetworkAndOneTerm(t *testing.T) {
	ruletest.Play(t, 2, func(w *ruletest.World) {
		given := consent(w, ann, founder)
		w.Refuses(sponsor.BadConsent, cofounder, given.Draft())
		for _, alter := range []func(*sponsor.Consent){
			func(c *sponsor.Consent) { c.Expires++ },
			func(c *sponsor.Consent) { c.Newcomer = bob.Public() },
			func(c *sponsor.Consent) { c.Signature = consent(w, ann, cofounder).Signature },
			func(c *sponsor.Consent) { c.Signature, _ = ann.Sign(c.Statement([32]byte{1})) },
		} {
			altered := given
			alter(&altered)
			w.Refuses(sponsor.BadConsent, founder, altered.Draft())
		}
		w.MineAfter(time.Minute)
		w.Refuses(sponsor.ConsentExpired, founder, given.Draft())
		add(w, founder, ann)
		w.Refuses(reputation.AlreadyRegistered, cofounder, consent(w, ann, cofounder).Draft())
	})
}

func TestASponsorIsMatureAndTrusted(t *testing.T) {
	ruletest.Play(t, 1, func(w *ruletest.World) {
		w.Refuses(rule.NotRegistered, ann, consent(w, bob, ann).Draft())
		add(w, founder, ann)
		w.Refuses(rule.Immature, ann, consent(w, bob, ann).Draft())
		w.Refuses(rule.Immature, ann, inviting(w, sponsor.NewCode(), ann))
		nextTable(w)
		w.Refuses(sponsor.TooLittleTrust, ann, consent(w, bob, ann).Draft())
		w.Refuses(sponsor.TooLittleTrust, ann, inviting(w, sponsor.NewCode(), ann))
		w.Do(founder, trust.RatingDraft(ann.Public(), 10))
		nextTable(w)
		add(w, ann, bob)

		laidBy := invite(w, ann)
		w.Do(founder, trust.RatingDraft(ann.Public(), 0))
		nextTable(w)
		w.Refuses(sponsor.Suspended, eve, redeeming(w, laidBy, eve))
	})
}

func TestNobodySponsorsWithoutFounders(t *testing.T) {
	ruletest.Play(t, 0, func(w *ruletest.World) {
		w.Register(ann)
		w.Refuses(rule.NoRootOfTrust, ann, inviting(w, sponsor.NewCode(), ann))
	})
}

func TestBothWaysShareABudgetThatCancellingDoesNotRefund(t *testing.T) {
	ruletest.Play(t, 1, func(w *ruletest.World) {
		add(w, founder, ann)
		w.Do(founder, sponsor.CancelDraft(invite(w, founder).ID()))
		w.Refuses(rule.RateLimited, founder, consent(w, bob, founder).Draft())
		w.Refuses(rule.RateLimited, founder, inviting(w, sponsor.NewCode(), founder))
		if why := standing(w, founder).Obstacle; why == nil || why.Code != rule.RateLimited {
			w.Errorf("the obstacle is %v", why)
		}
		w.MineAfter(30 * time.Second)
		add(w, founder, bob)
		w.Refuses(rule.RateLimited, founder, consent(w, eve, founder).Draft())
	}, "sponsor_savings=2")
}

func TestSeeingAnInvitationsEventsStealsNothing(t *testing.T) {
	ruletest.Play(t, 2, func(w *ruletest.World) {
		code := sponsor.NewCode()
		w.Refuses(sponsor.BadProof, cofounder, inviting(w, code, founder))
		w.Do(founder, inviting(w, code, founder))
		w.Refuses(sponsor.InvitationExists, cofounder, inviting(w, code, cofounder))
		w.Refuses(sponsor.BadProof, eve, redeeming(w, code, ann))
		w.Refuses(rule.NotPermitted, cofounder, sponsor.CancelDraft(code.ID()))
		// A key that can't use the invitation does not use it up.
		w.Refuses(reputation.AlreadyRegistered, cofounder, redeeming(w, code, cofounder))
		w.Do(ann, redeeming(w, code, ann))
		w.Refuses(sponsor.NoSuchInvitation, bob, redeeming(w, code, bob))
	})
}

func TestInvitationsEndEvenWhileTheSweepIsBehind(t *testing.T) {
	ruletest.Play(t, 1, func(w *ruletest.World) {
		codes := []sponsor.Code{invite(w, founder), invite(w, founder), invite(w, founder), invite(w, founder)}
		w.Do(founder, sponsor.CancelDraft(codes[0].ID()))
		w.Refuses(sponsor.NoSuchInvitation, ann, redeeming(w, codes[0], ann))
		if open := standing(w, founder).Invitations; len(open) != 3 || open[0].ID != codes[1].ID() {
			w.Errorf("the open invitations are %+v", open)
		}
		w.MineAfter(10 * time.Minute)
		w.Refuses(sponsor.NoSuchInvitation, ann, redeeming(w, codes[3], ann))
		w.Pass(2)
		w.Ledger(func(l *reputation.Ledger) error {
			for _, shelf := range []string{"si", "so", "sq"} {
				w.Must(l.View().State.Scan([]byte(shelf), nil, func(key, _ []byte) (bool, error) {
					w.Errorf("the state still holds %q", key)
					return true, nil
				}))
			}
			return nil
		})
	}, "invitation_sweep=1")
}

func TestAReorganizationGivesAnInvitationToOneNewcomer(t *testing.T) {
	ruletest.Play(t, 1, func(w *ruletest.World) {
		code, rival := invite(w, founder), forge.Key(20)
		other := w.Fork()
		w.Do(ann, redeeming(w, code, ann))
		other.Do(rival, redeeming(other, code, rival))
		other.Pass(3)
		w.Follow(other)
		if s := standing(w, founder); s.Sponsored != 1 || s.Newcomers[0].Newcomer != accountOf(rival) || sponsorOf(w, ann) != (identity.Account{}) {
			w.Errorf("the standing is %+v", s)
		}
	})
}
