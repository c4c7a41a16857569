// Package bounty is the arithmetic of a Sybil proof: how many may take part,
// and what it pays. Each result is exact, and rounded down once.
package bounty

import (
	"math/big"

	"github.com/repute-net/repute/reputation/credit"
)

// MinSize is the fewest participants that prove anything.
const MinSize = 2

// MaxSize returns the most participants of a proof: max(2, floor(sqrt(members))).
func MaxSize(members uint64) uint64 {
	return max(MinSize, new(big.Int).Sqrt(whole(members)).Uint64())
}

// Reward returns fund/members × (1 − 1/size) × (1 − min(destroyed, members)/members),
// which is never more than the fund. members is counted before the proof destroys
// any, and destroyed counts those of earlier proofs of at least this size.
func Reward(fund credit.Amount, members, size, destroyed uint64) credit.Amount {
	if fund <= 0 || size < MinSize || destroyed >= members {
		return 0
	}
	share := product(uint64(fund), size-1, members-destroyed)
	return credit.Amount(share.Quo(share, product(members, size, members)).Int64())
}

// Scale returns payment × 2/(claims+1). claims counts the first claim too, so a
// claim that nobody replaced is paid in full.
func Scale(payment credit.Amount, claims uint64) credit.Amount {
	if payment <= 0 || claims <= 1 {
		return max(payment, 0)
	}
	share := product(uint64(payment), 2)
	return credit.Amount(share.Quo(share, new(big.Int).Add(whole(claims), whole(1))).Int64())
}

func whole(n uint64) *big.Int { return new(big.Int).SetUint64(n) }

func product(factors ...uint64) *big.Int {
	result := whole(1)
	for _, factor := range factors {
		result.Mul(result, whole(factor))
	}
	return result
}
