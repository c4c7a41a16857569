package credit

import (
	"errors"
	"math/rand/v2"
	"testing"

	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/chain/refusal"
	"github.com/repute-net/repute/reputation/rule"
)

func (b bank) mine(miner identity.Account) {
	b.Block.Height, b.Block.Miner = b.Block.Height+1, miner
	b.must(payMiner(b.Change))
}

func TestEachRewardMaturesAfterExactlyTheDelay(t *testing.T) {
	for _, delay := range []int64{0, 1, 8, 100} {
		b, random, a := newBank(t), rand.New(rand.NewPCG(3, 4)), identity.Account{1}
		b.Params.RewardDelayBlocks = delay
		var heights []uint64
		for i := range 600 {
			// In the middle the miner rests for longer than any delay.
			if random.IntN(3) > 0 && i/150 != 2 {
				b.mine(a)
				heights = append(heights, b.Block.Height)
			} else {
				b.mine(identity.Account{})
			}
			want := Holding{Balance: Amount(len(heights)) * 50 * One}
			for _, height := range heights {
				if b.Block.Height < height+uint64(delay) {
					want.Maturing += 50 * One
				}
			}
			if got, err := HoldingOf(b.View, a); err != nil || got != want || b.totals().Supply != want.Balance {
				t.Fatalf("with a delay of %d, block %d finds %+v, %v and %+v; want %+v", delay, b.Block.Height, got, err, b.totals(), want)
			}
		}
	}
}

func TestRewardsStopAtTheCeiling(t *testing.T) {
	b, a := newBank(t), identity.Account{1}
	mints.Put(b.Change, mint{Supply: supplyCeiling - 99*One})
	b.mine(a)
	b.mine(a)
	if got, err := HoldingOf(b.View, a); err != nil || got != (Holding{Balance: 50 * One, Maturing: 50 * One}) {
		t.Errorf("the miner has %+v, %v", got, err)
	}
}

func TestEscrowTakesWhatIsSpendableAndGivesWhatItTook(t *testing.T) {
	b, miner, other := newBank(t), identity.Account{1}, identity.Account{2}
	for range 101 {
		b.mine(miner)
	}
	if err := Take(b.Change, miner, 50*One+1); refusal.CodeOf(err) != Insufficient {
		t.Errorf("taking from a young reward: %v", err)
	}
	if err := Take(b.Change, miner, -1); !errors.Is(err, errRange) {
		t.Errorf("taking a debt: %v", err)
	}
	b.must(Take(b.Change, miner, 50*One))
	b.must(Give(b.Change, other, 20*One))
	if err := Give(b.Change, other, 30*One+1); !errors.Is(err, rule.ErrDamaged) {
		t.Errorf("giving more than was taken: %v", err)
	}
	b.holds(miner, 5000*One)
	b.holds(other, 20*One)
	if got := b.totals(); got.Supply != 5050*One || got.Escrowed != 30*One {
		t.Errorf("the totals are %+v", got)
	}
}
