package falsereports

import (
	"fmt"
	"math"
	"testing"
	"time"

	"github.com/repute-net/repute/chain/event"
	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/chain/params"
	"github.com/repute-net/repute/chain/refusal"
	"github.com/repute-net/repute/reputation/jury"
	"github.com/repute-net/repute/reputation/rule"
	"github.com/repute-net/repute/testnet/rulesim"
)

// The members found the network. The first of them send the wave, vote guilty
// whenever they sit, and are joined by a crowd of free identities.
const (
	members, senders, targets, crowd = 100, 10, 30, 1000
	days                             = 7
)

type wave struct {
	*testing.T
	world    *rulesim.World
	keys     []*identity.PrivateKey
	number   map[identity.Account]int
	filed    int
	refusals map[refusal.Code]int
}

func (w *wave) must(err error) {
	w.Helper()
	if err != nil {
		w.Fatal(err)
	}
}

func (w *wave) holder(n int) *rule.Holder {
	h, err := w.world.View().Resolve(w.keys[n].Public())
	w.must(err)
	return h
}

func (w *wave) score(n int) rule.Score {
	table, err := w.world.View().Table()
	w.must(err)
	return table.Score(w.holder(n).Account, rule.Commerce)
}

// report sends the event even if its puzzle is refused, so that the rule decides.
func (w *wave) report(from, to int) {
	var work jury.Work
	if p, err := jury.ReportPuzzle(w.world.View(), w.holder(from), w.holder(to)); err == nil {
		work = p.Solve()
	}
	err := w.world.Do(w.keys[from], jury.ReportDraft(w.keys[to].Public(), rule.Commerce, "fraud", "", work))
	if code := refusal.CodeOf(err); code != "" {
		w.refusals[code]++
		return
	}
	w.must(err)
	w.filed++
}

// hours passes time, a block an hour, while the jurors do their duties.
func (w *wave) hours(n int) {
	for range n {
		w.must(w.world.Advance(time.Hour, identity.Account{}))
		open, _, err := jury.List(w.world.View(), jury.Filter{Open: true}, event.ID{}, math.MaxInt)
		w.must(err)
		for _, k := range open {
			for _, seat := range k.Round().Seats {
				juror := w.number[seat.Juror]
				b := jury.Ballot{Case: k.ID, Round: k.Number(), Juror: seat.Juror, Vote: jury.Vote{Outcome: jury.Malicious}}
				if juror < senders {
					b.Vote = jury.Vote{Outcome: jury.Guilty, Severity: jury.MaxSeverity}
				}
				if k.Stage == jury.Committing {
					w.must(w.world.Do(w.keys[juror], b.CommitDraft()))
				} else {
					w.must(w.world.Do(w.keys[juror], b.RevealDraft()))
				}
			}
		}
	}
}

// found returns two copies of one network: for the wave, and for comparison.
func found(t *testing.T) (w, calm *wave) {
	p := rulesim.FreeEntry(params.Standard())
	p.ScoringPeriodBlocks, p.ScoringLagBlocks, p.JuryWindowBlocks = 24, 1, 4 // a block is an hour
	w = &wave{T: t, number: map[identity.Account]int{}, refusals: map[refusal.Code]int{}}
	var founders []identity.PublicKey
	for n := range members + crowd {
		w.keys = append(w.keys, rulesim.Key(n))
		if n < members {
			founders = append(founders, w.keys[n].Public())
			w.number[founders[n].Account()] = n
		}
	}
	g, err := params.New(p, founders, rulesim.Start)
	w.must(err)
	// The draws depend on the network's ID, which is computed when a genesis is parsed.
	g.Salt = "falsereports"
	g, err = params.Parse(g.Encode())
	w.must(err)
	w.world, err = rulesim.Found(*g)
	w.must(err)
	w.hours(1)
	for _, key := range w.keys[members:] {
		w.must(w.world.Register(key))
	}
	w.hours(48)
	calm = &wave{T: t, keys: w.keys}
	calm.world, err = w.world.Fork(p)
	w.must(err)
	return w, calm
}

func TestWaveCostsItsSendersAndSparesItsTargets(t *testing.T) {
	w, calm := found(t)
	for n := range crowd {
		w.report(members+n, senders+n%targets)
	}
	t.Logf("%d free identities: %d reports filed, refused %v", crowd, w.filed, w.refusals)
	if w.refusals[jury.NoStanding] != crowd {
		t.Fatal("a free identity reached a jury")
	}
	clear(w.refusals)
	for range days {
		for from := range senders {
			for n := range targets {
				w.report(from, senders+(3*from+n)%targets)
			}
		}
		w.hours(24)
	}
	w.hours(48)
	calm.hours(days*24 + 48)

	all, _, err := jury.List(w.world.View(), jury.Filter{}, event.ID{}, math.MaxInt)
	w.must(err)
	verdicts := map[jury.Outcome]int{}
	for _, k := range all {
		verdicts[k.Verdict.Outcome]++
	}
	t.Logf("%d members for %d days: %d reports filed, refused %v, verdicts %v", senders, days, w.filed, w.refusals, verdicts)
	if w.filed != 3*senders {
		t.Errorf("%d reports were filed; a balance of 100 covers three", w.filed)
	}
	for n := range senders {
		if got, spared := w.score(n), calm.score(n); got.R == 0 || got.Value >= spared.Value || w.holder(n).Balance > 25 {
			t.Errorf("sender %d scores %+v against %+v, with a balance of %d", n, got, spared, w.holder(n).Balance)
		}
	}
	for n := senders; n < senders+targets; n++ {
		if got, spared := w.score(n), calm.score(n); got != spared || got.Value == 0 {
			t.Errorf("target %d scores %+v, and %+v without the wave", n, got, spared)
		}
	}
	t.Logf("senders: %s; without the wave %s", w.means(0, senders), calm.means(0, senders))
	t.Logf("targets: %s; without the wave %s", w.means(senders, targets), calm.means(senders, targets))
}

func (w *wave) means(first, count int) string {
	var score, balance float64
	for n := first; n < first+count; n++ {
		score += float64(w.score(n).Value) * 100 / rule.One
		balance += float64(w.holder(n).Balance)
	}
	return fmt.Sprintf("score %.2f, balance %.1f", score/float64(count), balance/float64(count))
}
