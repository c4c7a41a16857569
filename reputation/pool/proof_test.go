package pool_test

import (
	"testing"
	"time"

	"github.com/repute-net/repute/chain/forge"
	"github.com/repute-net/repute/reputation/credit"
	"github.com/repute-net/repute/reputation/pool"
	"github.com/repute-net/repute/reputation/rule"
)

// In these tests the fund starts at 128 with 16 members, so the base reward is
// 8. Each member has paid a fee of 10, and a deposit is 1.

func TestAnHonestProofPaysDepositsFeesAndReward(t *testing.T) {
	play(t, func(w world) {
		w.grow(200_000)
		id := w.prove(1, 2, 3, 4)
		w.Refuses(pool.ProofFull, forge.Key(5), enroll(id, 5))
		if got := w.proof(id).Payment(); got != (4+40+6)*one {
			w.Errorf("the proof promises %s", got)
		}
		w.reach(id, pool.Revealing)
		w.members(true, 1, 2, 3, 4)
		w.do(2, claim(id, 2))
		w.members(false, 1, 2, 3, 4)
		w.gained(2, -11*one)
		w.reach(id, pool.Paid)
		w.gained(2, (50-11)*one)
		w.gained(1, -11*one)
		w.fundIs(82 * one)
		if p := w.club(); p.Members != 12 || p.Destroyed != 4 || p.Proofs != 1 || p.ShareDestroyed() != 250_000 {
			w.Errorf("the record is %+v", p)
		}

		// 82/12 × 1/2 × (1 − 4/12), as the proof of four counts against one of two.
		pair := w.prove(5, 6)
		w.reach(pair, pool.Revealing)
		w.do(5, claim(pair, 5))
		if got := w.proof(pair).Reward; got != 2_277_777 {
			w.Errorf("the pair's reward is %s", got)
		}
		// The pair does not count against a proof of three: 59.722223/10 × 2/3 × (1 − 4/10).
		if got := w.proof(w.prove(7, 8, 9)).Reward; got != 2_388_888 {
			w.Errorf("the trio's reward is %s", got)
		}
	})
}

func TestBetrayalByShowingTheSecretTakesAllDeposits(t *testing.T) {
	for thief, gain := range map[int]credit.Amount{1: 3 - 11, 3: 3 - 11, outsider: 3} {
		play(t, func(w world) {
			w.grow(200_000)
			id := w.prove(1, 2, 3)
			w.Refuses(pool.WrongSecret, forge.Key(thief), pool.StealDraft(id, rule.Hex32{1}))
			w.do(thief, pool.StealDraft(id, secret))
			w.gained(thief, gain*one)
			w.gained(2, -11*one)
			w.fundIs(128 * one)
			w.members(true, 1, 2, 3)
			w.Refuses(pool.WrongStage, forge.Key(2), pool.StealDraft(id, secret))
			w.prove(2, 1, 3) // their places are free again
		})
	}
}

func TestBetrayalByAWrongHashTakesThatDeposit(t *testing.T) {
	wrong := pool.EnrollmentHash(identifier(2), secret) // right for 2, and so not for 3
	t.Run("in a proof that succeeds", func(t *testing.T) {
		play(t, func(w world) {
			w.grow(200_000)
			id := w.prove(1, 2)
			w.do(3, pool.EnrollDraft(id, wrong))
			w.reach(id, pool.Revealing)
			w.do(1, claim(id, 1))
			w.Refuses(pool.NotParticipant, forge.Key(3), claim(id, 3))
			w.reach(id, pool.Paid)
			w.gained(1, (3+20+4-11)*one)
			w.gained(3, -11*one)
			w.members(false, 1, 2)
			w.members(true, 3)
			w.fundIs(104 * one)
		})
	})
	t.Run("in a proof that fails by it", func(t *testing.T) {
		play(t, func(w world) {
			w.grow(200_000)
			id := w.prove(1)
			w.do(3, pool.EnrollDraft(id, wrong))
			w.reach(id, pool.Revealing)
			w.do(1, claim(id, 1))
			w.reach(id, pool.Failed)
			w.gained(1, (2-11)*one)
			w.gained(3, -11*one)
			w.members(true, 1, 3)
			w.fundIs(128 * one)
		})
	})
}

func TestBetrayalByReplacingTheClaimScalesThePayment(t *testing.T) {
	for last, payment := range map[int]credit.Amount{2: 33_333_333, 3: 25 * one, 4: 20 * one} {
		play(t, func(w world) {
			w.grow(200_000)
			id := w.prove(1, 2, 3, 4)
			w.reach(id, pool.Revealing)
			w.do(1, claim(id, 1))
			for n := 2; n <= last; n++ {
				// Each comes just in time, which works only if the wait restarts.
				w.MineAfter(time.Duration(w.Genesis.Params.ProofWaitSeconds-2) * time.Second)
				w.do(n, claim(id, n))
				w.Refuses(pool.AlreadyClaimed, forge.Key(n-1), claim(id, n-1))
			}
			w.Refuses(pool.NotParticipant, forge.Key(5), claim(id, 5))
			w.reach(id, pool.Paid)
			w.gained(last, payment-11*one)
			w.gained(1, -11*one)
			w.fundIs(82*one + 50*one - payment)
		})
	}
}

func TestAClaimsSecretCanNeverSteal(t *testing.T) {
	play(t, func(w world) {
		w.grow(200_000)
		id := w.prove(1, 2)
		w.Refuses(pool.WrongStage, forge.Key(1), claim(id, 1))
		time.Sleep(time.Hour)
		// No block has closed enrollment yet, so one could still be dated inside it.
		w.Refuses(pool.WrongStage, forge.Key(1), claim(id, 1))
		w.reach(id, pool.Revealing)
		w.Refuses(pool.WrongStage, forge.Key(outsider), pool.StealDraft(id, secret))
		w.Refuses(pool.WrongStage, forge.Key(3), enroll(id, 3))
		w.Refuses(pool.NotLinked, forge.Key(outsider), claim(id, 1))
		w.Refuses(pool.WrongSecret, forge.Key(1), pool.ClaimDraft(id, rule.Hex32{1}, account(1)))
	})
}

func TestAnAbandonedProofFeedsTheFund(t *testing.T) {
	play(t, func(w world) {
		w.grow(200_000)
		id := w.prove(1, 2)
		w.Refuses(pool.PlaceInProof, forge.Key(2), pool.InitiateDraft(club, rule.Hex32{1}))
		copied := w.prove(outsider)
		w.Refuses(pool.PlaceInProof, forge.Key(2), enroll(copied, 2))
		w.Refuses(pool.NoPlace, forge.Key(operator), enroll(id, operator))
		w.reach(copied, pool.Abandoned)
		w.reach(id, pool.Abandoned)
		w.fundIs(131 * one)
		w.members(true, 1, 2)
		w.Refuses(pool.ProofExists, forge.Key(1), pool.InitiateDraft(club, pool.SecretHash(secret)))
	})
}

func TestALinkedOutsiderClaimsForARevokedParticipant(t *testing.T) {
	play(t, func(w world) {
		w.grow(200_000)
		id := w.prove(outsider, 1, 2)
		w.do(outsider, w.consent(1, outsider))
		w.do(1, w.revocation(1))
		w.members(false, 1, outsider)
		w.reach(id, pool.Revealing)
		w.Refuses(pool.NotParticipant, forge.Key(outsider), claim(id, outsider))
		w.do(outsider, claim(id, 1))
		w.reach(id, pool.Paid)
		w.gained(outsider, (3+20+4-1)*one)
	})
}

func TestTheFundNeverPaysMoreThanItHolds(t *testing.T) {
	for share, fund := range map[int64]credit.Amount{pool.WholeShare: 0, 900_000: 16 * one, 872_000: 20_480_000} {
		play(t, func(w world) {
			w.grow(share)
			before := w.club().Fund
			id := w.prove(1, 2)
			w.reach(id, pool.Revealing)
			w.do(1, claim(id, 1))
			w.reach(id, pool.Paid)
			w.gained(1, fund+(2-11)*one)
			w.fundIs(before - fund)
		})
	}
}
