package jury

import (
	"crypto/sha256"
	"fmt"
	"math"

	"github.com/repute-net/repute/chain"
	"github.com/repute-net/repute/chain/blobid"
	"github.com/repute-net/repute/chain/event"
	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/chain/refusal"
	"github.com/repute-net/repute/pow"
	"github.com/repute-net/repute/reputation/rule"
)

// maxBits is as much work as a target can ask for.
const maxBits = 64

// Puzzle is the work that a report or a plea costs: a nonce for which
// pow.Hash(Input, nonce) meets pow.ForBits(Bits).
type Puzzle struct {
	Seed  chain.Hash
	Input [32]byte
	Bits  int
}

// Work is a solved puzzle.
type Work struct {
	Nonce pow.Nonce  `json:"pow_nonce"`
	Seed  rule.Hex32 `json:"seed"`
}

// Solved returns the work that a nonce makes of the puzzle.
func (p Puzzle) Solved(nonce uint64) Work { return Work{pow.Nonce(nonce), rule.Hex32(p.Seed)} }

// Solve searches on one core until it has the work, and can't be interrupted.
func (p Puzzle) Solve() Work {
	nonce, _ := pow.Search(p.Input, pow.ForBits(p.Bits), 0, math.MaxUint64)
	return p.Solved(nonce)
}

// puzzle ties work to a block, to both parties, and to their next case.
func (f filing) puzzle(from, about identity.Account, seed chain.Hash, price int64) Puzzle {
	input := sha256.Sum256(fmt.Appendf(nil, "repute-jury-work\n%x\n%x\n%x\n%d", seed[:], from[:], about[:], f.Count))
	return Puzzle{Seed: seed, Input: input, Bits: int(min(price, maxBits))}
}

func (w Work) pay(c *rule.Change, p Puzzle) error {
	if !pow.ForBits(p.Bits).MetBy(pow.Hash(p.Input, uint64(w.Nonce))) {
		return refusal.New(Underpriced, "this needs %d bits of work that no other case has used; solve again", p.Bits)
	}
	return c.CheckSeed(p.Seed)
}

// wait refuses a case that follows the last between the same parties too soon.
func (f filing) wait(v *rule.View, intervalSeconds int64, what string) error {
	if f.Open {
		return refusal.New(TooManyCases, "%s is still being heard; wait for its verdict", what)
	}
	if wait := f.At + intervalSeconds*second - v.Block.Time; f.Count > 0 && wait > 0 {
		return refusal.New(rule.RateLimited, "%s is too recent; the next can follow in %d s", what, rule.Seconds(wait))
	}
	return nil
}

// checkEvidence accepts no evidence, or a blob's CID in its one spelling.
func checkEvidence(text string) error {
	if text != "" && !blobid.IsCanonical(text) {
		return refusal.New(event.Malformed, "the evidence %.70q is not a blob's CID, which is 59 lower-case characters that start with bafkrei", text)
	}
	return nil
}
