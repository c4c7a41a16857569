package vouch

import (
	"cmp"

	"github.com/repute-net/repute/chain/refusal"
	"github.com/repute-net/repute/reputation/rule"
	"github.com/repute-net/repute/reputation/ruleset"
	"github.com/repute-net/repute/reputation/score"
)

// Budget is what an identity may vouch in one context and epoch.
type Budget struct {
	Total, Left int64
	// Obstacle is why it can't vouch now, or nil.
	Obstacle *refusal.Error
}

// BudgetOf returns an identity's budget for the view's month.
func BudgetOf(v *rule.View, h *rule.Holder, ctx rule.Context) (Budget, error) {
	s, _, err := spendings.Get(v, h.Account[:])
	if err != nil {
		return Budget{}, err
	}
	b, err := s.allow(v, h, EpochAt(v.Block.Time), ctx)
	if _, refused := refusal.As(err); err != nil && !refused {
		return b, err
	}
	b.Obstacle, _ = refusal.As(cmp.Or(h.Permit(rule.ActiveKey), v.RequireMature(h), err))
	return b, nil
}

// allow refuses an identity that can't give one more vouch.
func (s *spending) allow(v *rule.View, h *rule.Holder, e Epoch, ctx rule.Context) (b Budget, err error) {
	table, err := v.Table()
	if err != nil {
		return b, err
	}
	own := table.Score(h.Account, ctx)
	if own.K == 0 {
		return b, refusal.New(NoPersonhood,
			"%s has no personhood in the table in force; that takes membership of the web of trust, a place in an accredited pool, or an accredited credential", h)
	}
	rules, err := ruleset.Active(v)
	if err != nil {
		return b, err
	}
	b.Total = score.Budget(rules, own.Value)
	if b.Left = max(b.Total-s.used(e, ctx), 0); b.Left == 0 {
		return b, refusal.New(BudgetSpent, "%s has used its %d vouches in %s for %s; the budget starts afresh in %s", h, b.Total, ctx, e, e+1)
	}
	if wait := s.dailyWait(v); wait > 0 && flagged(table, h) {
		return b, refusal.New(rule.RateLimited, "a pattern of collusion implicates %s, so it may vouch %d times a day; the next is possible in %d s",
			h, v.Params.VouchFlaggedDaily, rule.Seconds(wait))
	}
	return b, nil
}

// dailyWait returns the milliseconds until the last day holds too few vouches
// to reach the limit. An Allowance would let nearly twice as many through.
func (s *spending) dailyWait(v *rule.View) int64 {
	if int64(len(s.Recent)) < v.Params.VouchFlaggedDaily {
		return 0
	}
	return s.Recent[0] + v.Params.DaySeconds*1000 - v.Block.Time
}

func flagged(table rule.Table, h *rule.Holder) bool {
	var flags rule.Flags
	for _, ctx := range rule.Contexts {
		flags |= table.Score(h.Account, ctx).Flags
	}
	return flags != 0
}
