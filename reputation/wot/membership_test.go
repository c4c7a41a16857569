package wot_test

import (
	"log/slog"
	"testing"
	"time"

	"github.com/repute-net/repute/chain"
	"github.com/repute-net/repute/chain/event"
	"github.com/repute-net/repute/chain/forge"
	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/chain/params"
	"github.com/repute-net/repute/chain/refusal"
	"github.com/repute-net/repute/reputation"
	"github.com/repute-net/repute/reputation/custody"
	"github.com/repute-net/repute/reputation/rule"
	"github.com/repute-net/repute/reputation/ruletest"
	"github.com/repute-net/repute/reputation/trust"
	"github.com/repute-net/repute/reputation/wot"
	"github.com/repute-net/repute/store"
)

func TestAWebGrowsFromOneAndDisplacesNobody(t *testing.T) {
	play(t, 1, func(w world) {
		w.join(2, 1)
		w.declare(3)
		w.certify(3, 1)
		w.is(3, wot.Candidate, "")
		w.certify(3, 2)
		w.Do(forge.Key(1), wot.RenewDraft())
		w.Mine()
		w.is(1, wot.Member, "") // renewed, though nobody certifies it
		w.join(4, 1, 2, 3)
		w.is(2, wot.Member, "")
		w.Do(forge.Key(1), wot.RenewDraft())
		w.is(1, wot.Member, wot.TooFewCertifications) // now there are sigQty others
		w.Refuses(wot.AlreadyRequested, forge.Key(1), wot.RenewDraft())
		w.certify(1, 2, 3, 4)
		w.is(1, wot.Member, "")
	}, "sigQty=3")
}

func TestAnAbsentFounderBlocksNewcomersOnlyForItsTerm(t *testing.T) {
	play(t, 2, func(w world) {
		w.declare(3)
		w.certify(3, 1)
		w.Do(forge.Key(1), wot.RenewDraft())
		w.Mine()
		w.until(w.status(2).ExpiresAt)
		w.Mine()
		w.is(2, wot.Former, wot.NotRenewed)
		w.is(3, wot.Member, "")
	}, "msValidity=100", "wot_retry_seconds=1")
}

func TestExpiryCascadesAndCertificationsBringOneBack(t *testing.T) {
	play(t, 1, func(w world) {
		w.join(2, 1)
		w.join(3, 2)
		w.MineAfter(50 * time.Second)
		w.certify(1, 2)
		w.until(w.status(2).CertifiedUntil)
		w.is(2, wot.Former, wot.CertificationsExpired)
		w.is(3, wot.Member, "") // a former member's certification stands
		w.Refuses(wot.NotMember, forge.Key(2), certOf(3))
		w.until(w.status(3).CertifiedUntil)
		w.is(3, wot.Former, wot.CertificationsExpired)
		term := w.status(3).ExpiresAt
		w.certify(3, 1)
		if s := w.status(3); s.Standing != wot.Member || s.ExpiresAt != term {
			w.Errorf("certified again, it is %+v; want a member until %d", s, term)
		}
	}, "sigQty=1", "sigValidity=100")
}

func TestLeavingKeepsThePseudonymAndEndsWhatWaits(t *testing.T) {
	play(t, 1, func(w world) {
		w.join(2, 1)
		w.declare(3)
		w.certify(1, 2)
		w.certify(3, 2)
		w.Do(forge.Key(2), wot.LeaveDraft())
		w.is(2, wot.Former, wot.Left)
		w.Refuses(wot.NotMember, forge.Key(2), wot.LeaveDraft())
		w.Refuses(wot.NotDeclared, forge.Key(1), certOf(2))
		w.Refuses(wot.PseudonymTaken, forge.Key(1), wot.DeclareDraft("Person2"))
		w.Refuses(rule.RateLimited, forge.Key(2), wot.RenewDraft())
		w.MineAfter(time.Minute)
		w.is(3, wot.Candidate, "")
		w.Do(forge.Key(2), wot.RenewDraft())
		w.Mine()
		w.is(2, wot.Member, "")
	}, "sigQty=1", "sigPeriod=30", "wot_renewal_seconds=60")
}

func TestARevokedIdentityIsOutAtOnce(t *testing.T) {
	play(t, 3, func(w world) {
		statement, err := custody.NewRevocation(w.Genesis.ID(), forge.Key(2).Public(), forge.Key(2).Sign)
		w.Must(err)
		w.Do(forge.Key(1), statement.Draft())
		w.is(2, wot.Former, wot.Revoked)
		if s := atHead(w, wot.Summarize); s.Members != 2 {
			w.Errorf("the web is %+v; want 2 members", s)
		}
	})
}

func TestWhatTheWebRefuses(t *testing.T) {
	play(t, 1, func(w world) {
		w.join(2, 1)
		w.Register(forge.Key(3))
		w.Refuses(rule.Immature, forge.Key(2), certOf(1))
		w.Refuses(wot.SelfCertification, forge.Key(1), certOf(1))
		w.Refuses(wot.NotDeclared, forge.Key(1), certOf(3))
		w.Refuses(wot.NotDeclared, forge.Key(3), wot.RenewDraft())
		w.Refuses(wot.AlreadyDeclared, forge.Key(2), wot.DeclareDraft("second"))
		w.Do(forge.Key(1), wot.DeclareDraft("founder"))
		w.Refuses(rule.RateLimited, forge.Key(1), certOf(2))
	}, "maturation_blocks=50", "wot_savings=2", "wot_interval_seconds=1000")
	play(t, 0, func(w world) { w.Refuses(rule.NoRootOfTrust, forge.Key(1), wot.DeclareDraft("alice")) })
}

func TestLookAlikePseudonymsCollide(t *testing.T) {
	play(t, 2, func(w world) {
		for _, bad := range []string{"", "a", "a b", "al\u200bice", "al\u202eice", "a\u3164b", "a\ufe0fb", "-ab", "<b>", "abcdefghijklmnopqrstuvwxyzabcdefg"} {
			w.Refuses(wot.BadPseudonym, forge.Key(1), wot.DeclareDraft(bad))
		}
		for name, alikes := range map[string][]string{
			"alice":  {"ALICE", "aIice", "a1ice", "AIICE", "\u0430lice", "ａｌｉｃｅ"},
			"Bob":    {"b0b", "\u0412\u041e\u0412"},
			"Martin": {"rnartin", "MARTIN"},
			"straße": {"STRASSE"},
			"Zoé":    {"zoe\u0301"},
		} {
			branch := w.fork()
			branch.Do(forge.Key(1), wot.DeclareDraft(name))
			for _, alike := range alikes {
				branch.Refuses(wot.PseudonymTaken, forge.Key(2), wot.DeclareDraft(alike))
			}
			for _, other := range []string{"carol", "李明", "प्रिया"} {
				w.Must(branch.Try(forge.Key(2), wot.DeclareDraft(other)))
			}
		}
	})
}

func TestBlocksDoBoundedWorkAndReadsDoNotWaitForIt(t *testing.T) {
	play(t, 6, func(w world) {
		var renewals []*event.Event
		for n := 1; n <= 6; n++ {
			renewals = append(renewals, w.Sign(forge.Key(n), wot.RenewDraft()))
		}
		w.Mine(renewals...)
		w.Mine()
		queued := 0
		for n := 1; n <= 6; n++ {
			if w.status(n).Queued {
				queued++
			}
		}
		w.Pass(2)
		w.until(w.Genesis.Time + 100_000)
		if s := atHead(w, wot.Summarize); queued != 4 || s.Members < 4 {
			w.Errorf("%d stayed queued and %d are stored as members; want 4, and 4 or more", queued, s.Members)
		}
		for n := 1; n <= 6; n++ {
			w.is(n, wot.Former, wot.CertificationsExpired)
		}
	}, "wot_evaluations=2", "wot_sweep=1", "sigValidity=100")
}

// On disk, since only there does a transaction have a greatest size.
func TestAThousandFoundersPassTheirOwnRules(t *testing.T) {
	var keys []identity.PublicKey
	for n := range 1000 {
		keys = append(keys, forge.Key(n+1).Public())
	}
	if _, err := params.New(forge.Genesis(t, "sigQty=6").Params, keys, time.Now()); err == nil {
		t.Error("a genesis too large to store was accepted")
	}
	w := world{&ruletest.World{T: t}}
	var err error
	w.Genesis, err = params.New(forge.Genesis(t, "sigQty=5").Params, keys, time.Now())
	w.Must(err)
	db, err := store.Open(t.TempDir(), w.Genesis.ID(), nil)
	w.Must(err)
	defer func() { w.Must(db.Close()) }()
	w.Chain, err = chain.Open(db, w.Genesis, reputation.NewRules(w.Genesis), slog.New(slog.DiscardHandler))
	w.Must(err)
	for n := 1; n <= len(keys); n++ {
		d := atHead(w, func(v *rule.View) (wot.Distance, error) { return wot.DistanceOf(v, account(n)) })
		if s := w.status(n); s.Received != 5 || s.Issued > 6 || d.Reached != 999 {
			t.Fatalf("founder %d is %+v, at %+v", n, s, d)
		}
	}
}

func TestABlockTakesOnlySoManyEvents(t *testing.T) {
	play(t, 2, func(w world) {
		view := w.Chain.View()
		defer view.Close()
		trial, err := view.Try(time.Now())
		w.Must(err)
		for i, want := range []refusal.Code{"", rule.RateLimited} {
			checked, err := w.Chain.Check(w.Sign(forge.Key(i+1), wot.RenewDraft()).Bytes())
			w.Must(err)
			if err := trial.Apply(checked); refusal.CodeOf(err) != want {
				w.Errorf("event %d: got %v, want %q", i, err, want)
			}
		}
		w.Do(forge.Key(1), wot.RenewDraft())
		w.Do(forge.Key(2), wot.RenewDraft())
	}, "wot_block_events=1")
}

func TestACertificationCarriesTrustUnlessThereIsARating(t *testing.T) {
	trustOf := func(deeds ...event.Draft) (amount int64) {
		play(t, 1, func(w world) {
			w.declare(2)
			for _, d := range deeds {
				w.Do(forge.Key(1), d)
			}
			w.Pass(int64(atHead(w, func(v *rule.View) (uint64, error) { return trust.CountsFrom(v) - v.Block.Height + 1, nil })))
			amount = atHead(w, func(v *rule.View) (int64, error) { return trust.Of(v, account(2)) })
		})
		return amount
	}
	rating := func(value int64) event.Draft { return trust.RatingDraft(forge.Key(2).Public(), value) }
	if got, want := trustOf(certOf(2)), trustOf(rating(2)); got != want || got == 0 {
		t.Errorf("a certification gives %d, and a rating of its value %d", got, want)
	}
	if got, want := trustOf(certOf(2), rating(1)), trustOf(rating(1)); got != want {
		t.Errorf("both give %d, and the rating alone %d", got, want)
	}
}
