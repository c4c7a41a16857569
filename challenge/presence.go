package challenge

import (
	"context"
	"time"

	"github.com/repute-net/repute/chain/event"
	"github.com/repute-net/repute/chain/refusal"
	"github.com/repute-net/repute/reputation"
	"github.com/repute-net/repute/reputation/rule"
)

// After a penalty despite an answer, the agent stays absent for firstBackOff
// intervals, doubling each time up to maxDoublings.
const (
	firstBackOff = 10
	maxDoublings = 6
)

// keepPresence claims presence, and renews a lease that solutions have not
// renewed by its last third. So it also takes over when another device of the
// identity says goodbye.
func (a *Agent) keepPresence(ctx context.Context) error {
	self, err := a.standing(a.Self())
	if err != nil || self.Revoked || self.expired || self.Role == rule.Frozen {
		return err
	}
	// A penalty that is still pending has not been weighed by follow yet.
	if confirmed, err := a.confirmedPenalties(); err != nil || self.Ignored > confirmed {
		return err
	}
	if time.Now().Before(a.journal.absentUntil()) {
		return nil
	}
	renewAt := time.UnixMilli(self.LeaseEnd).Add(-self.interval * time.Duration(a.params.LeaseIntervals) / 3)
	if self.Present && time.Now().Before(renewAt) {
		return nil
	}
	id, err := a.Send(ctx, reputation.PresenceDraft(true))
	a.claimedAt = time.Now()
	if err == nil && !self.Present {
		a.Log.Info("claimed presence; other identities may now challenge this one", "cid", id)
	}
	return err
}

// confirmedPenalties counts our penalties in the blocks that follow has read.
func (a *Agent) confirmedPenalties() (uint64, error) {
	view := a.Chain.View()
	defer view.Close()
	self, err := reputation.Read(view.State(), a.params, view.Next(time.Now())).Identity(a.Self())
	if refusal.CodeOf(err) == reputation.NotRegistered || view.Head().Hash != a.journal.position() {
		return 0, nil
	}
	if err != nil {
		return 0, err
	}
	return self.Ignored, nil
}

// Leave withdraws presence. Call it after Run has returned. The ID is zero if
// there was nothing to withdraw.
func (a *Agent) Leave(ctx context.Context) (event.ID, error) {
	self, err := a.standing(a.Self())
	switch {
	case refusal.CodeOf(err) == reputation.NotRegistered:
		return event.ID{}, nil
	case err != nil:
		return event.ID{}, err
	case self.Role == rule.Frozen, !self.Present && self.Challenge == nil:
		return event.ID{}, nil
	}
	// issuedAt counts whole seconds, and a goodbye outranks only older claims.
	select {
	case <-ctx.Done():
	case <-time.After(min(time.Until(a.claimedAt.Truncate(time.Second).Add(time.Second)), time.Second)):
	}
	return a.Send(ctx, reputation.PresenceDraft(false))
}

// penalized tells the owner. An answer that never reached a block means a bad
// connection or a miner that leaves it out, and either would strike again, so
// the agent backs off instead of paying seven times in a row.
func (a *Agent) penalized(r Record) error {
	if !r.Answered {
		a.Log.Warn("lost balance for a challenge that this node did not answer; stop the node cleanly to avoid this",
			"penalty", a.params.IgnorePenalty, "challenge", r.ID, "issuer", r.Issuer)
		return nil
	}
	until, err := a.journal.backOff(firstBackOff * time.Duration(a.params.ChallengeIntervalSeconds) * time.Second)
	a.Log.Error("PENALIZED ALTHOUGH THIS NODE ANSWERED IN TIME: the answer reached no block. Check the connection and the clock; a miner may be leaving answers out. Staying absent for a while",
		"penalty", a.params.IgnorePenalty, "challenge", r.ID, "absent_until", until.UTC().Format(time.RFC3339))
	return err
}
