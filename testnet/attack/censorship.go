package attack

import (
	"fmt"

	"github.com/repute-net/repute/chain"
	"github.com/repute-net/repute/reputation"
)

const censorshipTrials = 1_000_000

// censorship gains the attacker no Sybil: its aim is to get honest nodes refused.
type censorship struct{ lost int }

func beginCensorship(t *town) (attacker, error) {
	// A majority builds only on its own blocks, so no other block lasts.
	c := censorship{lost: censorshipTrials}
	if t.budget.MinerShare <= 50 {
		c.lost = 0
		for range censorshipTrials {
			if outlasts(t) {
				c.lost++
			}
		}
	}
	t.censored = float64(c.lost) / censorshipTrials
	return c, nil
}

// outlasts draws the blocks after a challenge, and reports whether the rules
// call it expired before an honest miner finds one. The censor dates its blocks
// as far ahead as it may.
func outlasts(t *town) bool {
	p := &t.rules
	var block chain.BlockContext
	ledger := reputation.Read(nil, p, &block)
	for now := int64(0); ; {
		now += int64(t.random.ExpFloat64() * float64(p.BlockSeconds) * 1000)
		honest := t.random.IntN(100) >= t.budget.MinerShare
		block.Height, block.Time = block.Height+1, max(now, block.Time+1)
		if !honest {
			block.Time = now + p.MaxDriftSeconds*1000
		}
		if expired := ledger.Expired(&reputation.Challenge{}); expired || honest {
			return expired
		}
	}
}

func (censorship) act(*town) error { return nil }

func (c censorship) findings(t *town) []string {
	var ignored, revoked int64
	nodes := t.honestNodes()
	for _, node := range nodes {
		ignored += int64(node.ignored)
		if who, err := t.Ledger().Identity(node.key.Public()); err == nil && who.Revoked {
			revoked++
		}
	}
	how := fmt.Sprintf("With %d%% of the mining, it kept out %s of %s solutions, sampled block by block against the real rule of expiry.",
		t.budget.MinerShare, grouped(int64(c.lost)), grouped(censorshipTrials))
	if c.lost == censorshipTrials {
		how = fmt.Sprintf("With %d%% of the mining it is assumed to orphan every other block, and so keeps out every solution.", t.budget.MinerShare)
	}
	return []string{how, fmt.Sprintf("Honest nodes: %d. Penalties that they took: %s. Revoked: %d.", len(nodes), grouped(ignored), revoked)}
}
