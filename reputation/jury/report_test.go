package jury_test

import (
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/repute-net/repute/chain/event"
	"github.com/repute-net/repute/chain/forge"
	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/chain/refusal"
	"github.com/repute-net/repute/pow"
	"github.com/repute-net/repute/reputation"
	"github.com/repute-net/repute/reputation/jury"
	"github.com/repute-net/repute/reputation/rule"
	"github.com/repute-net/repute/reputation/ruletest"
)

const (
	evidence    = "bafkreihdwdcefgh4dqkjv67uzcmw7ojee6xedzdetojuzjevtenxquvyku"
	newEvidence = "bafkreibm6jg3ux5qumhcn2b3flc3tyu6dmlb4xa7u5bf44yegnrjhc4yeq"
)

func TestReportsThatNoJuryShouldHearAreRefused(t *testing.T) {
	play(t, func(w court) {
		work := w.puzzle(reporter, target).Solve()
		w.Refuses(event.Malformed, reporter, jury.ReportDraft(target.Public(), rule.General, "rudeness", "", work))
		w.Refuses(event.Malformed, reporter, jury.ReportDraft(target.Public(), rule.General, "spam", strings.ToUpper(evidence), work))
		elsewhere := accuse(target, work)
		elsewhere.Ctx = "sport"
		w.Refuses(event.Malformed, reporter, elsewhere)
		w.Refuses(jury.SelfReport, reporter, accuse(reporter, work))
		w.Refuses(rule.NotRegistered, reporter, accuse(forge.Key(99), work))
		w.Refuses(jury.NoStanding, target, accuse(reporter, work))
		w.Register(forge.Key(99))
		w.Refuses(rule.Immature, forge.Key(99), accuse(target, work))
		w.Must(w.Try(reporter, jury.ReportDraft(target.Public(), rule.General, "spam", evidence, work)))
	})
}

func TestNetworkWithoutFoundersHasNoJuries(t *testing.T) {
	ruletest.Play(t, 0, func(w *ruletest.World) {
		w.Refuses(rule.NoRootOfTrust, reporter, accuse(target, jury.Work{}))
		w.Refuses(rule.NoRootOfTrust, reporter, jury.PleaDraft("", jury.Work{}))
	})
}

func TestWorkIsNeitherReusedNorStockpiled(t *testing.T) {
	play(t, func(w court) {
		p, spare := w.puzzle(reporter, target), w.puzzle(reporter, patron).Solve()
		for what, other := range map[string]jury.Puzzle{"target": w.puzzle(reporter, patron), "reporter": w.puzzle(patron, target)} {
			expect(w, "the same puzzle for another "+what, other.Input == p.Input, false)
		}
		// One nonce in 1,024 passes by luck, so no single one is trusted to fail.
		miss := func(p jury.Puzzle, nonce uint64) bool { return !pow.ForBits(p.Bits).MetBy(pow.Hash(p.Input, nonce)) }
		var nonce uint64
		for !miss(p, nonce) {
			nonce++
		}
		w.Refuses(jury.Underpriced, reporter, accuse(target, p.Solved(nonce)))

		w.reach(w.Do(reporter, accuse(target, p.Solve())).ID(), jury.Closed)
		var refused int
		for nonce = 0; refused == 0 && nonce < 1<<20; nonce++ {
			if !miss(p, nonce) && refusal.CodeOf(w.Try(reporter, accuse(target, p.Solved(nonce)))) == jury.Underpriced {
				refused++
			}
		}
		expect(w, "solutions of the used puzzle that are refused", refused, 1)
		w.MineAfter(2 * time.Hour)
		w.Refuses(reputation.StaleSeed, reporter, accuse(patron, spare))
	}, "report_repeat_seconds=1")
}

func TestThreeReportsInAnyDay(t *testing.T) {
	play(t, func(w court) {
		first := w.get(w.report(reporter, citizens[0])).Round().OpenedAt
		w.report(reporter, citizens[1])
		w.report(reporter, citizens[2])
		time.Sleep(time.Until(time.UnixMilli(first + 999_000)))
		w.Refuses(rule.RateLimited, reporter, accuse(target, jury.Work{}))
		time.Sleep(time.Second)
		w.Must(w.Try(reporter, accuse(target, w.puzzle(reporter, target).Solve())))
	}, "report_open_by=10", "malicious_cost=1")
}

func TestOpenCasesAreBoundedAndFreedByAVerdict(t *testing.T) {
	play(t, func(w court) {
		id := w.report(reporter, target)
		w.Refuses(jury.TooManyCases, reporter, accuse(target, jury.Work{}))
		w.report(citizens[0], target)
		w.Refuses(jury.TooManyCases, citizens[1], accuse(target, jury.Work{}))
		w.report(reporter, citizens[0])
		w.Refuses(jury.TooManyCases, reporter, accuse(citizens[1], jury.Work{}))
		w.hear(id, notGuilty, notGuilty, notGuilty)
		w.Refuses(rule.RateLimited, reporter, accuse(target, jury.Work{}))
		w.report(citizens[1], target)
		w.report(reporter, citizens[1])
	}, "report_open_by=2", "report_open_against=2")
}

func TestReporterMustCoverItsFine(t *testing.T) {
	play(t, func(w court) {
		id := w.report(reporter, target)
		w.Refuses(jury.NoStanding, reporter, accuse(patron, jury.Work{}))
		w.hear(id, malicious, malicious, guilty)
		expect(w, "balance", w.holder(reporter).Balance, 40)
		w.Refuses(jury.NoStanding, reporter, accuse(patron, jury.Work{}))
	}, "malicious_cost=60")
}

func TestListsPageNewestFirst(t *testing.T) {
	play(t, func(w court) {
		a, b, c := w.report(reporter, target), w.report(citizens[0], target), w.report(reporter, citizens[1])
		w.hear(b, guilty, guilty, guilty)
		check := func(f jury.Filter, after event.ID, limit int, wantMore bool, want ...event.ID) {
			w.Helper()
			w.Ledger(func(l *reputation.Ledger) error {
				list, more, err := jury.List(l.View(), f, after, limit)
				if more != wantMore || !slices.EqualFunc(list, want, func(k *jury.Case, id event.ID) bool { return k.ID == id }) {
					w.Errorf("%+v: got %d cases and more=%t, want %v", f, len(list), more, want)
				}
				return err
			})
		}
		accused := account(target)
		check(jury.Filter{}, event.ID{}, 2, true, c, b)
		check(jury.Filter{}, b, 2, false, a)
		check(jury.Filter{Open: true}, event.ID{}, 2, false, c, a)
		check(jury.Filter{Involving: &accused}, event.ID{}, 9, false, b, a)
		check(jury.Filter{Involving: &accused, Open: true}, event.ID{}, 9, false, a)
		busy := account(reporter)
		check(jury.Filter{Involving: &busy, Open: true}, event.ID{}, 1, true, c)
		check(jury.Filter{Involving: &busy, Open: true}, c, 1, false, a)
		check(jury.Filter{Involving: &busy, Open: true}, a, 1, false)
	})
}

// implicated is a ledger whose table flags everyone in one context.
type implicated struct{ rule.Accounts }

func (i implicated) Table() (rule.Table, error) {
	table, err := i.Accounts.Table()
	return flagged{table}, err
}

type flagged struct{ rule.Table }

func (f flagged) Score(a identity.Account, in rule.Context) rule.Score {
	score := f.Table.Score(a, in)
	if in == rule.Hiring {
		score.Flags = rule.DenseCore
	}
	return score
}

func TestFlaggedReporterWorksHarder(t *testing.T) {
	play(t, func(w court) {
		p := ruletest.Read(w.World, func(v *rule.View) (jury.Puzzle, error) {
			v.Accounts = implicated{v.Accounts}
			return jury.ReportPuzzle(v, w.holder(reporter), w.holder(target))
		})
		expect(w, "bits", w.puzzle(reporter, target).Bits, 10)
		expect(w, "bits when flagged", p.Bits, 14)
	})
}
