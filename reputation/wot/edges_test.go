package wot_test

import (
	"testing"
	"time"

	"github.com/repute-net/repute/chain/forge"
	"github.com/repute-net/repute/reputation/rule"
	"github.com/repute-net/repute/reputation/ruletest"
	"github.com/repute-net/repute/reputation/wot"
)

// cross reorganizes a node onto a branch short of an edge, then one past it, and
// back. grow mines a branch of a given length on one side.
func (w world) cross(grow func(branch world, past bool, blocks int), happened func(world) bool) {
	w.Helper()
	node := w.fork()
	for i, past := range []bool{false, true, false} {
		branch := w.fork()
		grow(branch, past, 4+3*i)
		node.Follow(branch.World)
		if got := happened(node); got != past {
			w.Errorf("on branch %d it happened: %t, want %t", i, got, past)
		}
	}
}

// crossTime ends each branch at a deadline, or a millisecond before.
func (w world) crossTime(deadline int64, happened func(world) bool) {
	w.Helper()
	time.Sleep(time.Until(time.UnixMilli(deadline)))
	w.cross(func(branch world, past bool, blocks int) {
		last := deadline - 1
		if past {
			last = deadline
		}
		for back := blocks - 1; back >= 0; back-- {
			forge.Mine(w.T, branch.Chain, time.UnixMilli(last-int64(back)*1000))
		}
	}, happened)
}

// crossDeed takes the last step only on the branch that is past the edge.
func (w world) crossDeed(deed func(world), happened func(world) bool) {
	w.Helper()
	start := w.Chain.Head().Header.Height
	w.cross(func(branch world, past bool, blocks int) {
		if past {
			deed(branch)
		}
		branch.Pass(int64(start) + int64(blocks) - int64(branch.Chain.Head().Header.Height))
	}, happened)
}

func (w world) now() int64 { return w.Chain.Head().Header.Time }

func TestTheEdgeOfSigQty(t *testing.T) {
	play(t, 5, func(w world) {
		w.declare(6)
		w.certify(6, 1, 2)
		w.crossDeed(func(b world) { b.certify(6, 3) }, func(n world) bool { return n.member(6) })
	}, "sig_qty=3")
}

func TestTheEdgeOfSigStock(t *testing.T) {
	play(t, 1, func(w world) {
		w.declare(2)
		w.declare(3)
		w.declare(4)
		w.certify(2, 1)
		w.crossDeed(func(b world) { b.certify(3, 1) }, func(n world) bool { return n.Try(forge.Key(1), certOf(4)) != nil })
		w.certify(3, 1)
		w.Refuses(wot.StockExhausted, forge.Key(1), certOf(4))
		w.certify(2, 1) // a renewal takes no stock
		w.crossTime(w.status(3).CertifiedUntil, func(n world) bool { return n.status(1).StockLeft == 1 })
	}, "sigStock=2", "sigQty=1", "sigValidity=100")
}

func TestTheEdgeOfSigPeriod(t *testing.T) {
	play(t, 1, func(w world) {
		w.declare(2)
		w.declare(3)
		w.Do(forge.Key(1), certOf(2))
		turn := w.now() + 50_000
		w.certify(3, 1)
		w.Refuses(wot.AlreadyWaiting, forge.Key(1), certOf(3))
		w.Refuses(wot.TooManyWaiting, forge.Key(1), certOf(2))
		waiting := atHead(w, func(v *rule.View) ([]wot.Certification, error) { return wot.WaitingFor(v, account(3), 5) })
		if len(waiting) != 1 || waiting[0].TurnAt != turn {
			w.Errorf("waiting: %+v; want one, with its turn at %d", waiting, turn)
		}
		w.crossTime(turn, func(n world) bool { return n.status(3).Received == 1 })
	}, "sigPeriod=50", "wot_max_waiting=1")
}

func TestTheEdgeOfSigWindow(t *testing.T) {
	for window, want := range map[string]int64{"sigWindow=49": 0, "sigWindow=50": 1} {
		play(t, 1, func(w world) {
			w.declare(2)
			w.declare(3)
			w.Do(forge.Key(1), certOf(2))
			w.Do(forge.Key(1), certOf(3)) // 49 s before its turn
			turn := w.status(1).NextTurn
			w.crossTime(turn, func(n world) bool { return n.status(1).Waiting == 0 })
			w.until(turn)
			if got := w.status(3).Received; got != want {
				w.Errorf("with %s it received %d, want %d", window, got, want)
			}
		}, "sigPeriod=50", window)
	}
}

func TestTheEdgeOfSigValidity(t *testing.T) {
	play(t, 1, func(w world) {
		w.join(2, 1)
		w.crossTime(w.now()+99_000, func(n world) bool { return !n.member(2) })
	}, "sigValidity=100")
}

func TestTheEdgeOfIdtyWindow(t *testing.T) {
	play(t, 2, func(w world) {
		w.declare(3)
		closes := w.now() + 100_000
		w.certify(3, 1)
		w.crossTime(closes, func(n world) bool {
			return !atHead(n, func(v *rule.View) (bool, error) {
				_, held, err := wot.Lookup(v, "person3")
				return held, err
			})
		})
		w.Pass(2)
		w.is(3, wot.Undeclared, wot.WindowClosed)
		w.Refuses(wot.NotDeclared, forge.Key(2), certOf(3))
		w.Do(forge.Key(3), wot.DeclareDraft("another"))
		w.certify(3, 2)
		w.is(3, wot.Candidate, "") // the first certification went with its declaration
	}, "idtyWindow=100")
}

func TestTheEdgeOfMsValidity(t *testing.T) {
	play(t, 1, func(w world) {
		w.join(2, 1)
		w.crossTime(w.now()+100_000, func(n world) bool { return !n.member(2) })
		if ruletest.Read(w.World, func(v *rule.View) (bool, error) { return wot.IsMember(v, account(2)) }) {
			w.Error("it is a member past its term, as no block has come since")
		}
	}, "msValidity=100")
}

// chainOfFour makes the web 6 ← 1 ⇄ 2 ⇄ 3 → 4, and the candidate 5. The older
// rule has 1, 2 and 3 as sentries, since each has issued two certifications.
func chainOfFour(w world) {
	w.join(2, 1)
	w.join(3, 2)
	w.join(4, 3)
	w.declare(6)
	w.certify(1, 2)
	w.certify(2, 3)
	w.Do(forge.Key(1), certOf(6))
	w.declare(5)
}

func TestTheEdgesOfStepMaxAndXPercent(t *testing.T) {
	// Certified by 4, the candidate is 2, 3 and 4 steps from the sentries 3, 2 and 1.
	for _, c := range []struct {
		steps, share string
		passes       bool
	}{
		{"stepMax=4", "xpercent=100", true},
		{"stepMax=3", "xpercent=100", false},
		{"stepMax=3", "xpercent=67", false},
		{"stepMax=3", "xpercent=66", true},
	} {
		play(t, 1, func(w world) {
			chainOfFour(w)
			if c.passes {
				w.crossDeed(func(b world) { b.certify(5, 4) }, func(n world) bool { return n.member(5) })
				return
			}
			w.certify(5, 4)
			w.is(5, wot.Candidate, wot.TooFar)
			helpers := atHead(w, func(v *rule.View) ([]wot.Helper, error) { return wot.Helpers(v, account(5), 1) })
			if len(helpers) != 1 || helpers[0].Gain != 1 {
				w.Errorf("the helpers are %+v; want one who brings a sentry", helpers)
			}
			// A shortcut elsewhere in the web lets it in, with no act of its own.
			w.crossDeed(func(b world) { b.certify(4, 1) }, func(n world) bool { return n.member(5) })
		}, "sigQty=1", "wot_older_rule=1", "wot_senior_percent=0", "wot_retry_seconds=2", c.steps, c.share)
	}
}

func TestLaterSentriesCannotStopARenewal(t *testing.T) {
	for seniors, renews := range map[string]bool{"wot_senior_percent=0": false, "wot_senior_percent=50": true} {
		play(t, 1, func(w world) {
			w.join(2, 1)
			w.join(3, 2)
			// By certifying two of its own, 3 becomes the only sentry, and does not reach 2.
			w.join(4, 3)
			w.join(5, 3)
			before := w.status(2).ExpiresAt
			w.MineAfter(5 * time.Second)
			w.Do(forge.Key(2), wot.RenewDraft())
			w.Mine()
			d := atHead(w, func(v *rule.View) (wot.Distance, error) { return wot.DistanceOf(v, account(2)) })
			if s := w.status(2); (s.ExpiresAt > before) != renews || d.Passes != renews || d.Senior != renews {
				w.Errorf("with %s: %+v, and %+v", seniors, s, d)
			}
		}, "sigQty=1", "wot_older_rule=1", seniors)
	}
}

func TestTheOlderRuleCountsOnlyIssuedCertifications(t *testing.T) {
	for older, want := range map[string]int64{"wot_older_rule=0": 1, "wot_older_rule=1": 3} {
		play(t, 1, func(w world) {
			chainOfFour(w)
			if s := atHead(w, wot.Summarize); s.Sentries != want {
				w.Errorf("with %s: %+v; want %d sentries", older, s, want)
			}
		}, "sigQty=1", older)
	}
}
