package node

import (
	"context"
	"time"

	"github.com/repute-net/repute/reputation/rule"
	"github.com/repute-net/repute/reputation/wot"
	"github.com/repute-net/repute/reputation/wot/advice"
)

// remindersPerTerm is how often, in one msValidity, the log repeats a warning
// and a failed renewal is tried again: daily on the standard preset.
const remindersPerTerm = 365

// Membership is where the node's identity stands in the web of trust.
type Membership struct {
	wot.Status
	// Warning says what threatens it, if anything does.
	Warning    string
	renewalDue bool
}

// Membership reads the confirmed state.
func (n *Node) Membership() (Membership, error) { return n.membershipIn(n.View) }

func (n *Node) membershipIn(state func(func(*rule.View) error) error) (m Membership, err error) {
	err = state(func(v *rule.View) (err error) {
		m.Status, err = wot.StatusOf(v, n.Account())
		m.Warning, m.renewalDue = advice.Warning(v, m.Status), advice.RenewalDue(v, m.Status)
		return err
	})
	return m, err
}

// keepMembership loads the web ahead of the blocks that search it. Then it renews
// the membership in good time, and warns of what only other members can mend.
func (n *Node) keepMembership(ctx context.Context) {
	if len(n.config.Genesis.Founders) == 0 {
		return
	}
	if err := n.View(func(v *rule.View) error { return wot.Warm(ctx, v) }); err != nil && ctx.Err() == nil {
		n.log.Warn("could not load the web of trust; the first block that needs it will try again", "error", err)
	}
	p := &n.config.Genesis.Params
	pause := max(time.Duration(p.MsValidity)*time.Second/remindersPerTerm, time.Minute)
	var warnedAt, failedAt time.Time
	for {
		select {
		case <-ctx.Done():
			return
		case <-time.After(p.BlockInterval()):
		}
		if !n.Ready() || !n.InTouch() || time.Since(failedAt) < pause {
			continue
		}
		m, err := n.Membership()
		if m.Warning != "" && time.Since(warnedAt) >= pause {
			warnedAt = time.Now()
			n.log.Warn("the membership of the web of trust is at risk; see `repute wot status`", "cause", m.Warning)
		}
		if err == nil && m.renewalDue {
			err = n.renewMembership(ctx)
		}
		if err != nil && ctx.Err() == nil {
			failedAt = time.Now()
			n.log.Warn("could not renew the membership of the web of trust; the node will try again", "error", err)
		}
	}
}

func (n *Node) renewMembership(ctx context.Context) error {
	// What the owner sent before a restart may be a leave, which must be pending first.
	if !n.outbox.reviewed.Load() {
		return nil
	}
	self, err := n.Self()
	if err != nil || self == nil {
		return err
	}
	if maySign := self.Permit(rule.ActiveKey) == nil; !maySign {
		return nil
	}
	// A renewal or a leave may be on its way to a block.
	if m, err := n.membershipIn(n.Pending); err != nil || !m.renewalDue {
		return err
	}
	if _, err := n.Act(ctx, wot.RenewDraft()); err != nil {
		return err
	}
	n.log.Info("asked to renew the membership of the web of trust")
	return nil
}
