package committee_test

import (
	"bytes"
	"slices"
	"testing"
	"time"

	"github.com/repute-net/repute/chain/finality"
	"github.com/repute-net/repute/chain/forge"
	"github.com/repute-net/repute/chain/refusal"
	"github.com/repute-net/repute/reputation/committee"
	"github.com/repute-net/repute/reputation/rule"
	"github.com/repute-net/repute/reputation/ruletest"
)

func TestAFoundersFirstKeyIsProvenByTheGenesisAndNeverSwapped(t *testing.T) {
	play(t, func(w world) {
		w.Refuses(finality.BadBinding, forge.Key(1), w.keyDraft(1, bls(1), forge.Key(2)))
		w.publish(1, 2, 3, 4)
		w.Refuses(rule.RateLimited, forge.Key(1), w.keyDraft(1, bls(9), nil))
		w.MineAfter(time.Minute)
		w.Refuses(finality.BadBinding, forge.Key(1), w.keyDraft(1, bls(9), forge.Key(1)))
		w.Do(forge.Key(1), w.keyDraft(1, bls(9), nil))

		trusted, err := finality.Trust(w.Genesis, ruletest.Read(w.World, committee.Bindings))
		w.Must(err)
		expect(w, "an offline verifier's seats", slices.Equal(trusted.Committee.Seats, w.named().Seats), true)
		expect(w, "the key in committee 0", w.named().Seats[0].Key, bls(1).Public())

		w.await()
		w.closeDraw()
		w.seated(1, 1, 2, 3, 4)
		seat, _ := w.named().SeatOf(account(1))
		expect(w, "the key in committee 1", w.named().Seats[seat].Key, bls(9).Public())
	})
}

func TestAKeyIsOneTrustedIdentitys(t *testing.T) {
	play(t, func(w world) {
		copied := w.keyDraft(1, bls(1), nil)
		w.Refuses(committee.BadKey, forge.Key(2), copied)
		copied.Body = bytes.Replace(copied.Body, []byte(account(1).String()), []byte(account(2).String()), 1)
		w.Refuses(committee.BadKey, forge.Key(2), copied)
		unproven := w.keyDraft(2, bls(2), nil)
		unproven.Body = bytes.Replace(unproven.Body, []byte(bls(2).Possession().String()), []byte(bls(3).Possession().String()), 1)
		w.Refuses(committee.BadKey, forge.Key(2), unproven)

		w.publish(1)
		w.Refuses(rule.KeyInUse, forge.Key(2), w.keyDraft(2, bls(1), nil))
		w.Register(forge.Key(20))
		w.Pass(9)
		w.Refuses(committee.NotEligible, forge.Key(20), w.keyDraft(20, bls(20), nil))
	})
}

func TestTicketsTakeSeatsAndFoundersFillTheRest(t *testing.T) {
	play(t, func(w world) {
		w.publish(1, 2, 3, 4)
		w.operators(20, 21, 22)
		w.Do(forge.Key(4), committee.LeaveDraft())
		w.Refuses(committee.NoKey, forge.Key(4), committee.LeaveDraft())
		_, err := w.ticket(20, bls(20))
		expect(w, "before the draw", refusal.CodeOf(err), committee.NoDraw)

		w.await()
		forged, _ := w.ticket(20, bls(21))
		w.Refuses(committee.BadTicket, forge.Key(20), forged)
		w.Do(forge.Key(22), w.keyDraft(22, bls(23), nil))
		_, err = w.ticket(22, bls(23))
		expect(w, "a key chosen after the seed", refusal.CodeOf(err), committee.NoKey)
		for _, n := range []int{20, 21} {
			ticket, err := w.ticket(n, bls(n))
			w.Must(err)
			w.Do(forge.Key(n), ticket)
			w.Refuses(committee.AlreadyActed, forge.Key(n), ticket)
		}
		w.seated(0, 1, 2, 3, 4)
		w.closeDraw()
		w.seated(1, 1, 2, 3, 20, 21)
	})
}

func TestALowScoreWinsNoSeat(t *testing.T) {
	play(t, func(w world) {
		w.operators(20)
		w.await()
		_, err := w.ticket(20, bls(20))
		expect(w, "the ticket", refusal.CodeOf(err), committee.NotEligible)
	}, "committee_min_score=900000")
}

func TestAThinOrUnchangedDrawKeepsTheCommittee(t *testing.T) {
	play(t, func(w world) {
		w.operators(20)
		w.await()
		ticket, err := w.ticket(20, bls(20))
		w.Must(err)
		w.Do(forge.Key(20), ticket)
		w.closeDraw()
		w.seated(0, 1, 2, 3, 4)

		w.publish(1, 2, 3, 4)
		w.await()
		w.closeDraw()
		w.seated(0, 1, 2, 3, 4)
	})
}

func TestEvidenceCostsTheSeatAndReputationOnce(t *testing.T) {
	play(t, func(w world) {
		w.publish(1, 2, 3, 4)
		first, stranger, before := w.named(), forge.Key(99), w.holder(2).Balance
		w.Refuses(committee.BadEvidence, stranger, w.doubleVote(first, 2, bls(3)))
		w.Do(stranger, w.doubleVote(first, 2, bls(2)))
		w.seated(1, 1, 3, 4)
		expect(w, "the balance", w.holder(2).Balance, before-7)
		w.Refuses(committee.AlreadyActed, stranger, w.doubleVote(first, 2, bls(2)))
		w.Refuses(committee.Barred, forge.Key(2), w.keyDraft(2, bls(9), nil))

		second := w.named()
		w.Do(stranger, w.doubleVote(first, 3, bls(3)))
		w.seated(2, 1, 4)
		w.Pass(9)
		table := ruletest.Read(w.World, func(v *rule.View) (rule.Table, error) { return v.Table() })
		expect(w, "the offender's R is raised", table.Score(account(2), rule.General).R > 0, true)
		expect(w, "an honest member's R", table.Score(account(1), rule.General).R, 0)

		w.await()
		w.closeDraw()
		w.seated(2, 1, 4)
		w.Must(w.Try(stranger, w.doubleVote(second, 4, bls(4))))
		w.MineAfter(90 * 100 * time.Second)
		w.Refuses(committee.NoSuchCommittee, stranger, w.doubleVote(first, 4, bls(4)))
		w.Refuses(committee.NoSuchCommittee, stranger, w.doubleVote(second, 4, bls(4)))
	}, "equivocation_cost=7")
}

func TestEarlyFoundersDoNotInheritTheCommitteeByEvidence(t *testing.T) {
	play(t, func(w world) {
		w.publish(1, 2)
		w.Do(forge.Key(1), w.doubleVote(w.named(), 2, bls(2)))
		w.seated(0, 1, 2, 3, 4)
		w.publish(3)
		w.seated(1, 1, 3)
	})
}

func TestANetworkWithoutFoundersHasNoCommittee(t *testing.T) {
	ruletest.Play(t, 0, func(w *ruletest.World) {
		w.Refuses(rule.NoRootOfTrust, forge.Key(1), committee.EvidenceDraft(finality.Evidence{}))
		ruletest.Read(w, func(v *rule.View) (bool, error) {
			_, err := committee.Named(v)
			expect(world{w}, "Named", refusal.CodeOf(err), rule.NoRootOfTrust)
			return true, nil
		})
	})
}
