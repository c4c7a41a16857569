package jury_test

import (
	"crypto/sha256"
	"fmt"
	"testing"
	"testing/synctest"
	"time"

	"github.com/repute-net/repute/chain/event"
	"github.com/repute-net/repute/chain/forge"
	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/chain/params"
	"github.com/repute-net/repute/chain/refusal"
	"github.com/repute-net/repute/reputation"
	"github.com/repute-net/repute/reputation/jury"
	"github.com/repute-net/repute/reputation/rule"
	"github.com/repute-net/repute/reputation/ruletest"
	"github.com/repute-net/repute/reputation/trust"
)

// The court has six founders, juries of 3 with quorum 2, and appeals to 5 with
// quorum 3. The first founder has rated the reporter and the citizens.
const founders = 6

var (
	patron           = forge.Key(1)
	issuer           = forge.Key(10)
	reporter, target = forge.Key(20), forge.Key(21)
	citizens         = []*identity.PrivateKey{forge.Key(30), forge.Key(31), forge.Key(32), forge.Key(33), forge.Key(34), forge.Key(35), forge.Key(36), forge.Key(37)}

	guilty    = jury.Vote{Outcome: jury.Guilty, Severity: 3}
	notGuilty = jury.Vote{Outcome: jury.NotGuilty}
	malicious = jury.Vote{Outcome: jury.Malicious}
	noQuorum  = jury.Vote{Outcome: jury.NoQuorum}
)

type court struct{ *ruletest.World }

func play(t *testing.T, run func(court), set ...string) {
	t.Helper()
	playUnder(t, 0, run, set...)
}

func playUnder(t *testing.T, minScore params.Decimal, run func(court), set ...string) {
	t.Helper()
	t.Parallel()
	synctest.Test(t, func(t *testing.T) {
		p := forge.Genesis(t, append([]string{
			"maturation_blocks=2", "scoring_period_blocks=4", "scoring_lag_blocks=1", "witness_trust=1", "report_min_trust=1", "report_bits=10",
			"jury_window_blocks=3", "jury_oversample=100", "jury_draw_seconds=100", "day_seconds=1000", "decay_tick_seconds=100000",
		}, set...)...).Params
		var keys []identity.PublicKey
		for n := range founders {
			keys = append(keys, forge.Key(n+1).Public())
		}
		g, err := params.New(p, keys, time.Now())
		if err == nil {
			r := g.Ruleset
			r.Adjudication = params.Adjudication{PoolSize: 3, Quorum: 2, AppealPoolSize: 5, AppealQuorum: 3, AppealWindowDays: 14, MinScore: minScore}
			r.Issuers = []params.Issuer{params.KeyIssuer(issuer.Public(), rule.One)}
			g, err = g.WithRuleset(r)
		}
		if err != nil {
			t.Fatal(err)
		}
		w := court{ruletest.Open(t, g)}
		rated := append([]*identity.PrivateKey{reporter}, citizens...)
		w.Register(append(rated, target)...)
		var ratings []*event.Event
		for _, key := range rated {
			ratings = append(ratings, w.Sign(patron, trust.RatingDraft(key.Public(), 5)))
		}
		w.Mine(ratings...)
		w.Pass(5)
		run(w)
	})
}

func account(key *identity.PrivateKey) identity.Account { return key.Public().Account() }

func vrfKey(key *identity.PrivateKey) jury.Key {
	a := account(key)
	return jury.NewKey(sha256.Sum256(a[:]))
}

func keyOf(a identity.Account) *identity.PrivateKey {
	for n := 1; ; n++ {
		if key := forge.Key(n); account(key) == a {
			return key
		}
	}
}

func expect[T comparable](w court, what string, got, want T) {
	w.Helper()
	if got != want {
		w.Errorf("%s: got %v, want %v", what, got, want)
	}
}

func (w court) holder(key *identity.PrivateKey) *rule.Holder {
	return ruletest.Read(w.World, func(v *rule.View) (*rule.Holder, error) { return v.Resolve(key.Public()) })
}

func (w court) get(id event.ID) *jury.Case {
	w.Helper()
	return ruletest.Read(w.World, func(v *rule.View) (*jury.Case, error) { return jury.Get(v, id) })
}

// marks also checks that the counts, which policies read, are those of the list.
func (w court) marks(key *identity.PrivateKey) []jury.Mark {
	w.Helper()
	list := ruletest.Read(w.World, func(v *rule.View) ([]jury.Mark, error) { return jury.MarksOf(v, account(key)) })
	listed := map[jury.MarkKind]int64{}
	for _, m := range list {
		listed[m.Kind]++
	}
	counts := ruletest.Read(w.World, func(v *rule.View) (jury.Counts, error) { return jury.CountsOf(v, account(key)) })
	expect(w, "convictions", counts.Convictions, listed[jury.Conviction])
	expect(w, "malicious reports", counts.MaliciousReports, listed[jury.MaliciousReport])
	return list
}

func (w court) tasks(key *identity.PrivateKey) (tasks string) {
	for _, d := range ruletest.Read(w.World, func(v *rule.View) ([]jury.Duty, error) { return jury.Duties(v, account(key), 10) }) {
		tasks += string(d.Task)
	}
	return tasks
}

func (w court) puzzle(from, to *identity.PrivateKey) jury.Puzzle {
	w.Helper()
	return ruletest.Read(w.World, func(v *rule.View) (jury.Puzzle, error) { return jury.ReportPuzzle(v, w.holder(from), w.holder(to)) })
}

func accuse(to *identity.PrivateKey, work jury.Work) event.Draft {
	return jury.ReportDraft(to.Public(), rule.Commerce, "fraud", "", work)
}

func (w court) report(from, to *identity.PrivateKey) event.ID {
	w.Helper()
	return w.Do(from, accuse(to, w.puzzle(from, to).Solve())).ID()
}

// expire lets the stage that a case is in run out.
func (w court) expire(id event.ID) {
	w.Helper()
	k := w.get(id)
	w.MineAfter(max(time.Until(time.UnixMilli(k.Until)), time.Second))
	for w.Chain.Head().Header.Height < k.UntilHeight {
		w.Mine()
	}
}

func (w court) reach(id event.ID, stage jury.Stage) *jury.Case {
	w.Helper()
	for {
		switch k := w.get(id); k.Stage {
		case stage:
			return k
		case jury.Closed:
			w.Fatalf("the case closed with %v before it was %s", k.Round().Verdict, stage)
		default:
			w.expire(id)
		}
	}
}

func (w court) volunteer(keys ...*identity.PrivateKey) {
	w.Helper()
	var events []*event.Event
	for _, key := range keys {
		events = append(events, w.Sign(key, jury.KeyDraft(vrfKey(key))))
	}
	w.Mine(events...)
}

func (w court) ticket(id event.ID, key *identity.PrivateKey) (d event.Draft, code refusal.Code) {
	w.Ledger(func(l *reputation.Ledger) (err error) {
		if d, err = jury.TicketDraft(l.View(), id, account(key), vrfKey(key)); refusal.CodeOf(err) != "" {
			code, err = refusal.CodeOf(err), nil
		}
		return err
	})
	return d, code
}

// enter sends a ticket in a block of its own, unless it is refused.
func (w court) enter(id event.ID, key *identity.PrivateKey) refusal.Code {
	w.Helper()
	d, code := w.ticket(id, key)
	if code == "" {
		w.Do(key, d)
	}
	return code
}

func ballot(k *jury.Case, seat int, vote jury.Vote) (*identity.PrivateKey, jury.Ballot) {
	juror := k.Round().Seats[seat].Juror
	return keyOf(juror), jury.Ballot{Case: k.ID, Round: k.Number(), Juror: juror, Vote: vote, Salt: rule.Hex32{byte(seat + 1)}}
}

// cast sends one half of the ballots of the first seats.
func (w court) cast(k *jury.Case, half func(jury.Ballot) event.Draft, votes ...jury.Vote) {
	w.Helper()
	var events []*event.Event
	for seat, vote := range votes {
		key, b := ballot(k, seat, vote)
		events = append(events, w.Sign(key, half(b)))
	}
	w.Mine(events...)
}

// hear plays a round in which the first seats vote, and the rest stay away.
func (w court) hear(id event.ID, votes ...jury.Vote) *jury.Case {
	w.Helper()
	k := w.reach(id, jury.Committing)
	w.cast(k, jury.Ballot.CommitDraft, votes...)
	w.reach(id, jury.Revealing)
	w.cast(k, jury.Ballot.RevealDraft, votes...)
	return w.get(id)
}

func (w court) balances(r jury.Round) (list string) {
	for _, s := range r.Seats {
		list += fmt.Sprint(" ", w.holder(keyOf(s.Juror)).Balance)
	}
	return list[1:]
}
