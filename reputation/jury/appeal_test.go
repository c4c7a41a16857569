package jury_test

import (
	"testing"
	"time"

	"github.com/repute-net/repute/chain/event"
	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/chain/refusal"
	"github.com/repute-net/repute/reputation"
	"github.com/repute-net/repute/reputation/credential"
	"github.com/repute-net/repute/reputation/custody"
	"github.com/repute-net/repute/reputation/jury"
	"github.com/repute-net/repute/reputation/rule"
	"github.com/repute-net/repute/reputation/ruletest"
)

func TestAppealGoesToOtherJurorsAndUndoesTheVerdict(t *testing.T) {
	play(t, func(w court) {
		w.volunteer(citizens...)
		id := w.Do(reporter, jury.ReportDraft(target.Public(), rule.Commerce, "fraud", evidence, w.puzzle(reporter, target).Solve())).ID()
		w.Refuses(jury.WrongStage, target, jury.AppealDraft(id, ""))
		w.reach(id, jury.Drawing)
		for _, key := range citizens {
			w.enter(id, key)
		}
		first := w.hear(id, guilty, guilty, notGuilty).Rounds[0]
		want := jury.Mark{Case: id, Context: rule.Commerce, At: first.DecidedAt, Severity: 600_000, Kind: jury.Conviction}
		expect(w, "mark", w.marks(target)[0], want)
		expect(w, "duty", w.tasks(target), "appeal")
		w.Refuses(jury.CannotAppeal, reporter, jury.AppealDraft(id, ""))
		w.Refuses(jury.CannotAppeal, target, jury.AppealDraft(id, evidence))
		w.Do(target, jury.AppealDraft(id, newEvidence))
		w.reach(id, jury.Drawing)
		expect(w, "marks during the appeal", len(w.marks(target)), 1)
		for _, key := range citizens {
			expect(w, "refused", w.enter(id, key) == jury.NotEligible, first.Seat(account(key)) != nil)
		}
		k := w.hear(id, notGuilty, notGuilty, notGuilty, guilty)
		expect(w, "verdict", k.Verdict, notGuilty)
		expect(w, "marks", len(w.marks(target)), 0)
		expect(w, "the first jury", w.balances(first), "98 98 105")
		expect(w, "the second jury", w.balances(k.Rounds[1]), "105 105 105 98 90")
		w.Refuses(jury.CannotAppeal, reporter, jury.AppealDraft(id, ""))
		expect(w, "duty", w.tasks(target), "")
	})
}

func TestOverturningReturnsTheFine(t *testing.T) {
	play(t, func(w court) {
		id := w.report(reporter, target)
		w.hear(id, malicious, malicious, malicious)
		expect(w, "balance", w.holder(reporter).Balance, 75)
		expect(w, "the reporter's marks", len(w.marks(reporter)), 1)
		w.Do(reporter, jury.AppealDraft(id, ""))
		w.hear(id, guilty, guilty, guilty)
		expect(w, "balance", w.holder(reporter).Balance, 100)
		expect(w, "the reporter's marks", len(w.marks(reporter)), 0)
		expect(w, "the target's marks", len(w.marks(target)), 1)
	})
}

func TestAppealCanChangeOnlyTheSeverity(t *testing.T) {
	play(t, func(w court) {
		id, light := w.report(reporter, target), jury.Vote{Outcome: jury.Guilty, Severity: 1}
		w.hear(id, guilty, guilty, guilty)
		want := w.marks(target)[0]
		w.Do(target, jury.AppealDraft(id, ""))
		w.hear(id, light, light, light)
		want.Severity = 200_000
		expect(w, "mark", w.marks(target)[0], want)
	})
}

func TestVerdictOutlastsALateOrUnheardAppeal(t *testing.T) {
	play(t, func(w court) {
		id := w.report(reporter, target)
		k := w.hear(id, guilty, guilty, guilty)
		expect(w, "window", k.Until-k.Round().DecidedAt, 14*1000*1000)
		late := court{w.Fork()}
		w.Do(target, jury.AppealDraft(id, ""))
		k = w.reach(id, jury.Closed)
		expect(w, "the appeal", k.Round().Verdict, noQuorum)
		expect(w, "verdict", k.Verdict, guilty)
		expect(w, "marks", len(w.marks(target)), 1)
		late.expire(id)
		late.Refuses(jury.WrongStage, target, jury.AppealDraft(id, ""))
	})
}

// revoke has an identity ignore a challenge, under ignore_penalty=100.
func (w court) revoke(key *identity.PrivateKey) {
	w.Helper()
	p := &w.Genesis.Params
	w.Do(key, reputation.PresenceDraft(true))
	challenge := w.Do(patron, reputation.ChallengeDraft(p, key.Public(), [32]byte{1}))
	ignore := reputation.IgnoreDraft(key.Public(), challenge.ID())
	for refusal.CodeOf(w.Try(patron, ignore)) == reputation.ChallengeStillOpen {
		w.Mine()
	}
	w.Do(patron, ignore)
	expect(w, "revoked", w.holder(key).Revoked, true)
}

func (w court) pleaPuzzle(key *identity.PrivateKey) jury.Puzzle {
	w.Helper()
	return ruletest.Read(w.World, func(v *rule.View) (jury.Puzzle, error) { return jury.PleaPuzzle(v, w.holder(key)) })
}

func (w court) plead(key *identity.PrivateKey) event.ID {
	w.Helper()
	return w.Do(key, jury.PleaDraft(evidence, w.pleaPuzzle(key).Solve())).ID()
}

var reinstate, uphold = jury.Vote{Outcome: jury.Reinstate}, jury.Vote{Outcome: jury.Uphold}

func TestJuryReinstatesARevokedIdentity(t *testing.T) {
	play(t, func(w court) {
		unpaid := jury.PleaDraft("", jury.Work{})
		w.Refuses(jury.CannotAppeal, target, unpaid)
		w.revoke(target)
		w.revoke(reporter)
		w.Refuses(rule.Revoked, patron, accuse(target, jury.Work{}))
		id := w.plead(target)
		expect(w, "bits while a plea is open", w.pleaPuzzle(reporter).Bits, 11)
		w.Refuses(jury.TooManyCases, target, unpaid)
		expect(w, "a tie", w.hear(id, reinstate, uphold).Verdict, uphold)
		w.Refuses(jury.CannotAppeal, target, jury.AppealDraft(id, ""))
		w.Refuses(rule.RateLimited, target, unpaid)
		w.MineAfter(time.Hour)
		w.hear(w.plead(target), reinstate, reinstate, uphold)
		expect(w, "revoked", w.holder(target).Revoked, false)
		expect(w, "balance", w.holder(target).Balance, 50)
		w.Do(target, reputation.PresenceDraft(true))
		w.Ledger(func(l *reputation.Ledger) error {
			totals, err := l.Totals()
			expect(w, "revoked in all", totals.Revoked, 1)
			return err
		})
	}, "ignore_penalty=100", "pleas_per_bit=1", "plea_interval_seconds=3600")
}

func TestNoJuryUndoesRetirement(t *testing.T) {
	play(t, func(w court) {
		w.revoke(target)
		id := w.plead(target)
		statement, err := custody.NewRevocation(w.Genesis.ID(), target.Public(), target.Sign)
		w.Must(err)
		w.Do(patron, statement.Draft())
		w.hear(id, reinstate, reinstate, reinstate)
		expect(w, "revoked", w.holder(target).Revoked, true)
		w.Refuses(jury.CannotAppeal, target, jury.PleaDraft("", jury.Work{}))
	}, "ignore_penalty=100")
}

func TestOnlyAnActiveKeyPleads(t *testing.T) {
	play(t, func(w court) {
		w.Ledger(func(l *reputation.Ledger) error {
			for role, want := range map[rule.Role]refusal.Code{rule.Active: "", rule.Headless: rule.NotPermitted, rule.Frozen: rule.FrozenKey} {
				_, err := jury.PleaPuzzle(l.View(), &rule.Holder{Account: account(target), Role: role, Revoked: true})
				expect(w, role.String(), refusal.CodeOf(err), want)
			}
			return nil
		})
	})
}

func TestConvictionCostsTheScoreAndTheIssuerUntilOverturned(t *testing.T) {
	play(t, func(w court) {
		w.Register(issuer)
		a := credential.Attestation{Issuer: issuer.Public().DID(), Holder: account(target), Class: "kyc", List: "urn:list", Expires: time.Now().AddDate(1, 0, 0).Unix()}
		var err error
		a.Signature, err = issuer.Sign(a.Statement(w.Genesis.ID()))
		w.Must(err)
		w.Do(target, credential.AnchorDraft(a))
		read := func() (rule.Score, int64) {
			w.Pass(6)
			standing := ruletest.Read(w.World, func(v *rule.View) (credential.Standing, error) {
				return credential.StandingOf(v, credential.IssuerOf(account(issuer)))
			})
			return ruletest.Read(w.World, (*rule.View).Table).Score(account(target), rule.Commerce), standing.Reputation
		}
		before, _ := read()
		id := w.report(reporter, target)
		w.hear(id, guilty, guilty, guilty)
		if score, standing := read(); score.R < 590_000 || score.Value >= before.Value || standing == rule.One {
			w.Errorf("convicted, it scores %+v after %+v, and its issuer has %d", score, before, standing)
		}
		w.Do(target, jury.AppealDraft(id, ""))
		w.hear(id, notGuilty, notGuilty, notGuilty)
		expect(w, "the target's marks", len(w.marks(target)), 0)
		if score, standing := read(); score.R != 0 || score.Value < before.Value || standing != rule.One {
			w.Errorf("cleared, it scores %+v after %+v, and its issuer has %d", score, before, standing)
		}
	})
}
