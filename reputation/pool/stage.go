package pool

import (
	"slices"

	"github.com/repute-net/repute/chain/refusal"
	"github.com/repute-net/repute/reputation/rule"
)

// inStage returns a proof that is in one of the stages. It looks at the time
// too, as upkeep may have a backlog.
func inStage(v *rule.View, id rule.Hex32, deed string, stages ...Stage) (Proof, error) {
	p, err := stored(v, id)
	switch left := p.Until - v.Block.Time; {
	case err != nil:
		return p, err
	case p.Stage.Ended():
		return p, refusal.New(WrongStage, "it is too late to %s: this proof has ended as %s", deed, p.Stage)
	case !slices.Contains(stages, p.Stage):
		return p, refusal.New(WrongStage, "nobody can %s while this proof is %s; that stage ends in about %d s", deed, p.Stage, rule.Seconds(max(left, 1)))
	case left <= 0:
		return p, refusal.New(WrongStage, "it is too late to %s: the %s stage of this proof is over", deed, p.Stage)
	}
	return p, nil
}

// enter starts a stage, and stores the proof.
func (p *Proof) enter(c *rule.Change, stage Stage, seconds int64) error {
	proofQueue.Remove(c, p.Until, p.ID[:])
	p.Stage, p.Until = stage, c.Block.Time+seconds*1000
	p.put(c)
	return proofQueue.Add(c, p.Until, p.ID[:])
}

// end empties a proof's escrow: the payee gets the payment, and the fund the rest.
func (p *Proof) end(c *rule.Change, stage Stage) error {
	pool, err := Named(c.View, p.Pool)
	if err != nil {
		return err
	}
	proofQueue.Remove(c, p.Until, p.ID[:])
	p.Stage, p.Until = stage, c.Block.Time
	p.put(c)
	if rest := p.Total() - p.Payment(); rest > 0 {
		pool.Fund += rest
		pool.put(c)
	}
	return give(c, p.Payee, p.Payment())
}

func advanceProofs(c *rule.Change) error {
	return proofQueue.Drain(c, c.Params.PoolSweep, func(_ int64, id []byte) error {
		p, err := stored(c.View, rule.Hex32(id))
		if err != nil {
			return err
		}
		switch p.Stage {
		case Enrolling:
			// Without the pause, a miner who saw a claim could date its block
			// just inside enrollment, and steal with the claim's secret.
			return p.enter(c, Closing, c.Params.ProofGapSeconds)
		case Closing:
			return p.enter(c, Revealing, c.Params.ProofRevealSeconds)
		case Revealing:
			return p.end(c, Abandoned)
		case Waiting:
			return p.end(c, Paid)
		default:
			return rule.ErrDamaged
		}
	})
}
