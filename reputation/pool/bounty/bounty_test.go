package bounty_test

import (
	"math"
	"math/big"
	"math/rand/v2"
	"testing"

	"github.com/repute-net/repute/reputation/credit"
	"github.com/repute-net/repute/reputation/pool/bounty"
)

func TestTheLargestProofIsTheRootOfTheMembers(t *testing.T) {
	for members, want := range map[uint64]uint64{
		10: 3, 100: 10, 1000: 31, 10_000: 100, 100_000: 316, 1_000_000: 1000, // Odin's table
		0: 2, 1: 2, 8: 2, 9: 3, 99: 9, 1<<62 - 1: 1<<31 - 1, math.MaxUint64: math.MaxUint32,
	} {
		if got := bounty.MaxSize(members); got != want {
			t.Errorf("%d members allow %d participants; want %d", members, got, want)
		}
	}
}

func ratio(a, b uint64) *big.Rat {
	return new(big.Rat).SetFrac(new(big.Int).SetUint64(a), new(big.Int).SetUint64(b))
}

func oneLess(r *big.Rat) *big.Rat { return r.Sub(ratio(1, 1), r) }

func isFloor(got credit.Amount, exact *big.Rat) bool {
	return got >= 0 && ratio(uint64(got), 1).Cmp(exact) <= 0 && ratio(uint64(got)+1, 1).Cmp(exact) > 0
}

func TestPaymentsAreTheExactFractionRoundedDown(t *testing.T) {
	random := rand.New(rand.NewPCG(8, 2))
	anyMagnitude := func() uint64 { return random.Uint64() >> random.IntN(64) }
	for range 20_000 {
		fund, members, destroyed := anyMagnitude()>>1, max(anyMagnitude(), 2), anyMagnitude()
		size := 2 + anyMagnitude()%(bounty.MaxSize(members)-1)
		exact := ratio(fund, members)
		exact.Mul(exact, oneLess(ratio(1, size))).Mul(exact, oneLess(ratio(min(destroyed, members), members)))
		if got := bounty.Reward(credit.Amount(fund), members, size, destroyed); !isFloor(got, exact) {
			t.Fatalf("Reward(%d, %d, %d, %d) = %d; exactly %s", fund, members, size, destroyed, int64(got), exact)
		}
		claims := size - 1
		if got := bounty.Scale(credit.Amount(fund), claims); !isFloor(got, exact.Mul(ratio(fund, 1), ratio(2, claims+1))) {
			t.Fatalf("Scale(%d, %d) = %d; exactly %s", fund, claims, int64(got), exact)
		}
	}
}

func TestWhatIsNoProofEarnsNothing(t *testing.T) {
	for _, c := range [][3]uint64{{0, 2, 0}, {10, 0, 0}, {10, 1, 0}, {10, 2, 10}, {10, 2, 11}} {
		if got := bounty.Reward(credit.Max, c[0], c[1], c[2]); got != 0 {
			t.Errorf("members, size and destroyed of %v earn %s", c, got)
		}
	}
}
