package challenge

import (
	"context"

	"github.com/repute-net/repute/pow"
	"github.com/repute-net/repute/reputation"
	"github.com/repute-net/repute/reputation/rule"
)

// respond answers the open challenge as soon as it is heard, without waiting
// for a block. It does so even when the node may be behind: a needless answer
// costs nothing, and a missing one costs balance. Of two devices that answer,
// the slower is refused, at no cost.
func (a *Agent) respond(ctx context.Context) error {
	self, err := a.standing(a.Self())
	if err != nil || self.Challenge == nil || self.expired || self.Role == rule.Frozen {
		return err
	}
	open := self.Challenge
	if err := a.opened(Record{ID: open.ID, Issuer: open.Issuer, Target: self.Key, Incoming: true}, open.OpenedAt); err != nil {
		return err
	}
	solution, err := a.Work.Solve(ctx, pow.Job{
		Input: open.Data, Target: pow.ForBits(int(a.params.ChallengeBits)), Priority: pow.Challenge,
	})
	if err != nil {
		return err
	}
	answer, err := a.Send(ctx, reputation.SolutionDraft(open.ID, solution))
	if err != nil {
		return err
	}
	a.Log.Debug("answered a challenge", "challenge", open.ID, "cid", answer)
	_, _, err = a.journal.update(open.ID, func(r *Record) { r.Answered = true })
	return err
}
