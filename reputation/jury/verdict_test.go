package jury_test

import (
	"testing"
	"time"

	"github.com/repute-net/repute/chain/event"
	"github.com/repute-net/repute/reputation/jury"
)

func TestVerdictTakesMoreThanHalf(t *testing.T) {
	degree := func(n int64) jury.Vote { return jury.Vote{Outcome: jury.Guilty, Severity: n} }
	for name, c := range map[string]struct {
		votes    []jury.Vote
		want     jury.Vote
		balances string
	}{
		"median severity":  {[]jury.Vote{degree(5), degree(1), degree(2)}, degree(2), "105 105 105"},
		"one dissents":     {[]jury.Vote{degree(5), degree(4), notGuilty}, degree(4), "105 105 98"},
		"a tie acquits":    {[]jury.Vote{guilty, notGuilty}, notGuilty, "98 105 100"},
		"three ways":       {[]jury.Vote{guilty, notGuilty, malicious}, notGuilty, "98 105 105"},
		"malicious report": {[]jury.Vote{malicious, malicious, notGuilty}, malicious, "105 105 105"},
	} {
		t.Run(name, func(t *testing.T) {
			play(t, func(w court) {
				k := w.hear(w.report(reporter, target), c.votes...)
				expect(w, "verdict", k.Verdict, c.want)
				expect(w, "balances", w.balances(k.Rounds[0]), c.balances)
				expect(w, "the target is marked", len(w.marks(target)) == 1, c.want.Outcome == jury.Guilty)
				expect(w, "the reporter is marked", len(w.marks(reporter)) == 1, c.want == malicious)
			})
		})
	}
}

func TestOnlyTheSealedVoteIsRevealed(t *testing.T) {
	play(t, func(w court) {
		k := w.reach(w.report(reporter, target), jury.Committing)
		first, a := ballot(k, 0, guilty)
		copier, _ := ballot(k, 1, guilty)
		third, senseless := ballot(k, 2, jury.Vote{Outcome: jury.Guilty, Severity: jury.MaxSeverity + 1})
		w.Refuses(jury.NotSeated, reporter, a.CommitDraft())
		w.Refuses(jury.NoSuchCase, first, jury.Ballot{Case: event.ID{1}}.CommitDraft())
		w.Refuses(jury.WrongStage, first, jury.Ballot{Case: k.ID, Round: 1}.CommitDraft())
		expect(w, "duty", w.tasks(first), "commit")
		w.Do(first, a.CommitDraft())
		expect(w, "duty", w.tasks(first), "")
		w.Refuses(jury.AlreadyActed, first, a.CommitDraft())
		w.Refuses(jury.WrongStage, first, a.RevealDraft())
		w.Do(copier, a.CommitDraft())
		w.Do(third, senseless.CommitDraft())
		expect(w, "duty", w.tasks(first), "reveal")
		changed := a
		changed.Vote = notGuilty
		w.Refuses(jury.BadReveal, first, changed.RevealDraft())
		w.Refuses(jury.BadReveal, copier, a.RevealDraft())
		w.Refuses(jury.BadReveal, third, senseless.RevealDraft())
		w.Do(first, a.RevealDraft())
		w.Refuses(jury.AlreadyActed, first, a.RevealDraft())

		k = w.reach(k.ID, jury.Closed)
		expect(w, "verdict", k.Verdict, noQuorum)
		expect(w, "balances", w.balances(k.Rounds[0]), "100 90 90")
		w.Refuses(jury.WrongStage, reporter, jury.AppealDraft(k.ID, ""))
	})
}

func TestAbsenceCostsOnlyVolunteersAndNeverRevokes(t *testing.T) {
	play(t, func(w court) {
		w.volunteer(citizens[0])
		id := w.report(reporter, target)
		w.reach(id, jury.Drawing)
		w.enter(id, citizens[0])
		expect(w, "balances", w.balances(w.reach(id, jury.Closed).Rounds[0]), "50 100 100")
		expect(w, "duties left", w.tasks(citizens[0]), "")
	}, "juror_absence=1000")
}

func TestWindowNeedsBothSecondsAndBlocks(t *testing.T) {
	play(t, func(w court) {
		id := w.report(reporter, target)
		w.reach(id, jury.Committing)
		stalled := court{w.Fork()}
		w.Pass(5)
		expect(w, "after a burst of blocks", w.get(id).Stage, jury.Committing)
		stalled.MineAfter(24 * time.Hour)
		stalled.Mine()
		expect(w, "after a stall", stalled.get(id).Stage, jury.Committing)
		stalled.Mine()
		expect(w, "after both", stalled.get(id).Stage, jury.Closed)
	})
}

func TestUpkeepIsBounded(t *testing.T) {
	play(t, func(w court) {
		a, b := w.report(reporter, target), w.report(citizens[0], target)
		w.Pass(8)
		w.MineAfter(time.Hour)
		expect(w, "one case closed", sitting(w.get(a)) != sitting(w.get(b)), true)
		w.Mine()
		expect(w, "both closed", sitting(w.get(a)) || sitting(w.get(b)), false)
	}, "jury_sweep=1")
}

func sitting(k *jury.Case) bool { return k.Stage != jury.Appealable && k.Stage != jury.Closed }
