package reputation

import (
	"context"

	"github.com/repute-net/repute/chain"
	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/chain/params"
	"github.com/repute-net/repute/reputation/anon"
	"github.com/repute-net/repute/reputation/anon/commitment"
	"github.com/repute-net/repute/reputation/rule"
	"github.com/repute-net/repute/reputation/wot"
	"github.com/repute-net/repute/store"
)

// LeavesAt lists, by index, the leaves of the tree of commitments after a block.
// scores is that block's, or nil on a network without founders.
func LeavesAt(ctx context.Context, state store.Reader, p *params.Params, block chain.Header, scores *ScoreTree) ([]anon.Leaf, error) {
	v := Read(state, p, &chain.BlockContext{Height: block.Height, Time: block.Time, Parent: block.Parent}).View()
	places, err := commitment.Places(v)
	if err != nil {
		return nil, err
	}
	leaves := make([]anon.Leaf, places)
	return leaves, commitment.Each(v, func(a identity.Account, r commitment.Record) error {
		h, err := v.Holder(a)
		if err != nil || h.Revoked || r.Replacing() {
			return err
		}
		committed, err := anon.ElementOf(r.Commitment)
		if err != nil || r.Index >= places {
			return rule.ErrDamaged
		}
		facts, err := scores.facts(v, a)
		if err != nil {
			return err
		}
		facts.Since, facts.Balance = r.Since/1000, uint32(min(max(h.Balance, 0), 1<<32-1)) //nolint:gosec // clamped
		leaves[r.Index] = anon.Leaf{Commitment: committed, Facts: facts}
		return ctx.Err()
	})
}

// facts returns those that rest on founders.
func (s *ScoreTree) facts(v *rule.View, a identity.Account) (anon.Facts, error) {
	if s == nil {
		return anon.Facts{}, nil
	}
	status, err := wot.StatusGiven(v, a, s.expired[a])
	facts := anon.Facts{
		Trust:  inSteps[uint16](s.table.Trust(a), anon.TrustSteps),
		Member: status.Standing == wot.Member, Convicted: s.table.Convicted(a), Distrusted: s.table.Distrusted(a),
	}
	for _, ctx := range rule.Contexts {
		facts.Scores[ctx] = inSteps[uint8](s.table.Score(a, ctx).Value, anon.MaxScore)
	}
	return facts, err
}

// inSteps rounds millionths down to steps of one.
func inSteps[T uint8 | uint16](millionths, steps int64) T {
	return T(min(max(millionths, 0), rule.One) * steps / rule.One)
}
