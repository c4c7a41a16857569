package jury_test

import (
	"fmt"
	"slices"
	"testing"
	"time"

	"github.com/repute-net/repute/chain/event"
	"github.com/repute-net/repute/chain/forge"
	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/reputation/jury"
	"github.com/repute-net/repute/reputation/rule"
	"github.com/repute-net/repute/reputation/trust"
	"github.com/repute-net/repute/reputation/vouch"
)

func TestLowestTicketsWinInAnyOrder(t *testing.T) {
	play(t, func(w court) {
		w.volunteer(citizens...)
		id := w.report(reporter, target)
		expect(w, "a ticket before the seed", w.enter(id, citizens[0]), jury.WrongStage)
		w.reach(id, jury.Drawing)
		expect(w, "duty", w.tasks(citizens[0]), "ticket")
		other := court{w.Fork()}
		for i, key := range citizens {
			w.enter(id, key)
			other.enter(id, citizens[len(citizens)-1-i])
		}
		r := w.get(id).Round()
		if !slices.Equal(r.Seats, other.get(id).Round().Seats) || len(r.Seats) != 3 {
			w.Fatalf("the seats depend on the order of tickets: %v", r.Seats)
		}
		for _, key := range citizens {
			want := jury.LosingTicket
			if r.Seat(account(key)) != nil {
				want = jury.AlreadyActed
			}
			expect(w, "a second try", w.enter(id, key), want)
		}
		if !slices.Equal(w.reach(id, jury.Committing).Round().Seats, r.Seats) {
			w.Error("founders took seats that tickets had won")
		}
	})
}

func TestTicketNeedsOwnProofAndAKeyOlderThanTheCase(t *testing.T) {
	play(t, func(w court) {
		w.Refuses(jury.NotEligible, target, jury.KeyDraft(vrfKey(target)))
		neutral := jury.KeyDraft(vrfKey(citizens[0]))
		neutral.Body = fmt.Appendf(nil, `{"vrf_key":"%064d"}`, 0)
		w.Refuses(event.Malformed, citizens[0], neutral)
		w.volunteer(citizens[:3]...)
		w.Refuses(rule.RateLimited, citizens[2], jury.KeyDraft(vrfKey(target)))
		id := w.report(reporter, target)
		w.volunteer(citizens[3])
		w.reach(id, jury.Drawing)
		expect(w, "a late key", w.enter(id, citizens[3]), jury.NoJurorKey)
		expect(w, "no key", w.enter(id, citizens[4]), jury.NoJurorKey)
		d, _ := w.ticket(id, citizens[0])
		w.Refuses(jury.BadTicket, citizens[1], d)
		w.MineAfter(10*time.Second, w.Sign(citizens[2], jury.KeyDraft(vrfKey(target))))
		expect(w, "a replaced key", w.enter(id, citizens[2]), jury.NoJurorKey)
	})
}

func TestJurorNeedsTheScore(t *testing.T) {
	playUnder(t, 30*rule.One, func(w court) {
		member := forge.Key(2)
		w.volunteer(member, citizens[0])
		id := w.report(reporter, target)
		w.reach(id, jury.Drawing)
		expect(w, "a member, whose personhood scores 40", w.enter(id, member), "")
		expect(w, "a witness without personhood", w.enter(id, citizens[0]), jury.NotEligible)
	})
}

func TestNeighboursAreThoseOfTheDayOfTheReport(t *testing.T) {
	play(t, func(w court) {
		accused := forge.Key(2)
		fan, turncoat, rated, vouched, late, critic := citizens[0], citizens[1], citizens[2], citizens[3], citizens[4], citizens[5]
		vouchFor := func(key *identity.PrivateKey) {
			w.Do(accused, vouch.Draft(key.Public(), rule.Hiring, vouch.EpochAt(time.Now().UnixMilli())))
		}
		w.volunteer(append([]*identity.PrivateKey{reporter, forge.Key(3)}, citizens...)...)
		w.Do(fan, trust.RatingDraft(accused.Public(), 5))
		w.Do(turncoat, trust.RatingDraft(accused.Public(), 5))
		w.Do(reporter, trust.RatingDraft(rated.Public(), 1))
		vouchFor(vouched)
		id := w.report(reporter, accused)
		w.Do(turncoat, trust.RatingDraft(accused.Public(), 0))
		w.Do(critic, trust.RatingDraft(reporter.Public(), -1))
		vouchFor(late)
		w.reach(id, jury.Drawing)
		for what, key := range map[string]*identity.PrivateKey{
			"a party": reporter, "a rater": fan, "a rater who withdrew": turncoat, "a later rater": critic,
			"one vouched for": vouched, "one certified": forge.Key(3),
		} {
			_, code := w.ticket(id, key)
			expect(w, what, code, jury.NotEligible)
		}
		expect(w, "one whom a party rated", w.enter(id, rated), "")
		expect(w, "one vouched for after the report", w.enter(id, late), "")
		r := w.reach(id, jury.Committing).Round()
		if len(r.Seats) != 3 || !r.Seats[2].Filled || r.Seats[2].Juror == account(accused) {
			w.Errorf("a founder who is no party should fill the third seat: %v", r.Seats)
		}
	})
}

func TestFoundersWhoAreStrangersFillSeatsFirst(t *testing.T) {
	play(t, func(w court) {
		w.Do(forge.Key(2), trust.RatingDraft(target.Public(), 1))
		w.Do(forge.Key(3), trust.RatingDraft(target.Public(), 1))
		r := w.reach(w.report(reporter, target), jury.Committing).Round()
		for n := 1; n <= founders; n++ {
			expect(w, fmt.Sprint("founder ", n, " sits"), r.Seat(account(forge.Key(n))) != nil, n > 3)
		}
	})
}

func TestHighTicketsWaitUntilLateInTheDraw(t *testing.T) {
	play(t, func(w court) {
		w.volunteer(citizens...)
		// A ticket is called at once with a chance of 3 in 8, so 48 can't all be.
		for n := range founders {
			id := w.report(forge.Key(n+1), target)
			w.reach(id, jury.Drawing)
			for _, key := range citizens {
				if _, code := w.ticket(id, key); code == jury.TicketTooEarly {
					w.MineAfter(10 * time.Second)
					expect(w, "two doublings later", w.enter(id, key), "")
					return
				}
			}
		}
		w.Error("every ticket was called at once")
	}, "jury_oversample=1", "report_open_against=10")
}

func TestReorganizationRedrawsAndUndoesAVerdict(t *testing.T) {
	play(t, func(w court) {
		w.volunteer(citizens[:2]...)
		id := w.report(reporter, target)
		other := court{w.Fork()}
		seed := w.reach(id, jury.Drawing).Round().Seed
		stale, _ := w.ticket(id, citizens[0])
		w.Do(citizens[0], stale)
		w.enter(id, citizens[1])
		expect(w, "stage once every volunteer has a seat", w.get(id).Stage, jury.Committing)
		r := w.hear(id, guilty, guilty, guilty).Rounds[0]
		expect(w, "marks", len(w.marks(target)), 1)

		other.Pass(20)
		w.Follow(other.World)
		expect(w, "stage", w.get(id).Stage, jury.Drawing)
		expect(w, "the same seed", w.get(id).Round().Seed == seed, false)
		expect(w, "marks", len(w.marks(target)), 0)
		expect(w, "balances", w.balances(r), "100 100 100")
		w.Refuses(jury.BadTicket, citizens[0], stale)
		w.hear(id, malicious, malicious, malicious)
		other.Follow(w.World)
		expect(other, "the reporter's balance", other.holder(reporter).Balance, 75)
	})
}
