package credit

import (
	"math/big"
	"math/bits"

	"github.com/fxamacker/cbor/v2"

	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/reputation/rule"
)

// mined lists the recent blocks that paid an account. With it a reward matures
// by being read, and no later block has to write anything.
type mined struct {
	Last uint64 `cbor:"1,keyasint,omitzero"`
	// Blocks is a big-endian number, whose bit i stands for the block Last-i.
	Blocks cbor.ByteString `cbor:"2,keyasint,omitzero"`
}

// young returns the blocks whose rewards the view's block can't spend. Bit i
// stands for the block i before the view's.
func (m mined) young(v *rule.View) *big.Int {
	age, delay := v.Block.Height-m.Last, uint64(v.Params.RewardDelayBlocks)
	blocks := new(big.Int)
	if age >= delay {
		return blocks
	}
	blocks.SetBytes(m.Blocks.Bytes()).Lsh(blocks, uint(age))
	return blocks.Mod(blocks, new(big.Int).Lsh(big.NewInt(1), uint(delay)))
}

func (m mined) maturing(v *rule.View) Amount {
	count := 0
	for _, word := range m.young(v).Bits() {
		count += bits.OnesCount(uint(word))
	}
	return Amount(count) * Amount(v.Params.BlockReward)
}

// payMiner pays the account in the header, registered or not. The zero account
// is nobody's, so nothing is made for it.
func payMiner(c *rule.Change) error {
	miner, reward := c.Block.Miner, Amount(c.Params.BlockReward)
	if miner == (identity.Account{}) || reward == 0 {
		return nil
	}
	p, issued, err := issue(c, miner, reward)
	if !issued {
		return err
	}
	blocks := p.Mined.young(c.View)
	p.Mined = mined{Last: c.Block.Height, Blocks: cbor.ByteString(blocks.SetBit(blocks, 0, 1).Bytes())}
	p.put(c, miner)
	return nil
}
