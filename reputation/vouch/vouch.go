// Package vouch lets an identity with personhood speak for another in a context,
// within a monthly budget that grows with its own score.
package vouch

import (
	"github.com/ipfs/go-cid"

	"github.com/repute-net/repute/chain/event"
	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/chain/params"
	"github.com/repute-net/repute/chain/refusal"
	"github.com/repute-net/repute/reputation/rule"
	"github.com/repute-net/repute/reputation/ruleset"
)

// typeVouch is that of the event by which one identity vouches for another.
const typeVouch event.Type = "vouch"

// The codes with which these rules refuse a vouch.
const (
	SelfVouch      refusal.Code = "self_vouch"
	WrongEpoch     refusal.Code = "wrong_epoch"
	AlreadyVouched refusal.Code = "already_vouched"
	NoPersonhood   refusal.Code = "no_personhood"
	BudgetSpent    refusal.Code = "vouch_budget_spent"
)

// Feature is what this package adds to the state machine.
var Feature = rule.Feature{
	Kinds: []rule.Kind{{
		Type: typeVouch, Code: 80, To: rule.Required, Ctx: rule.Required, Epoch: rule.Required, Payload: rule.Optional,
		Signer: rule.ActiveKey, Mature: true, Prepare: prepare,
	}},
	Upkeep: sweep,
}

// Draft returns a vouch to sign.
func Draft(to identity.PublicKey, ctx rule.Context, epoch Epoch) event.Draft {
	return event.Draft{Type: typeVouch, To: to, Ctx: ctx.String(), Epoch: epoch.String()}
}

func prepare(g *params.Genesis, e *event.Event) (rule.Rule, error) {
	if _, err := event.DecodeBody[struct{}](e); err != nil {
		return nil, err
	}
	ctx, err := rule.ParseContext(e.Ctx)
	if err != nil {
		return nil, refusal.New(event.Malformed, "ctx: %v", err)
	}
	epoch, ok := parseEpoch(e.Epoch)
	if !ok {
		return nil, refusal.New(event.Malformed, "epoch: %.40q is not a year and a month, as in 2026-12", e.Epoch)
	}
	if e.PayloadCID != "" {
		if c, err := cid.Decode(e.PayloadCID); err != nil || c.Version() != 1 || c.String() != e.PayloadCID {
			return nil, refusal.New(event.Malformed, "payloadCID: %.70q is not a CIDv1 in lower-case base32", e.PayloadCID)
		}
	}
	if len(g.Founders) == 0 {
		return nil, refusal.New(rule.NoRootOfTrust, "this network has no founders, so nobody has the personhood to vouch; join one that has")
	}
	return func(c *rule.Change, from *rule.Holder) error {
		to, err := c.Target(e.To)
		if err != nil {
			return err
		}
		return give(c, from, Vouch{From: from.Account, To: to.Account, Context: ctx, Epoch: epoch, Event: e.ID()})
	}, nil
}

func give(c *rule.Change, from *rule.Holder, u Vouch) error {
	if u.To == u.From {
		return refusal.New(SelfVouch, "%s can't vouch for itself", from)
	}
	if !u.Epoch.open(c.View) {
		return refusal.New(WrongEpoch, "this vouch is for %s, and the chain is in %s; vouch again", u.Epoch, EpochAt(c.Block.Time))
	}
	old, renews, err := stored(c.View, u.id())
	if err != nil {
		return err
	}
	if renews && old.Epoch >= u.Epoch {
		return refusal.New(AlreadyVouched, "%s has vouched for %s in %s for %s already; it can renew that in %s",
			from, u.To.Words(), u.Context, old.Epoch, old.Epoch+1)
	}
	s, _, err := spendings.Get(c.View, u.From[:])
	if err != nil {
		return err
	}
	if _, err := s.allow(c.View, from, u.Epoch, u.Context); err != nil {
		return err
	}
	s.add(c.View, u.Epoch, u.Context)
	spendings.Put(c, s, u.From[:])

	rules, err := ruleset.Active(c.View)
	if err != nil {
		return err
	}
	u.Since, u.At = c.Block.Time, c.Block.Time
	// It outlives its epoch in any case, as only it prevents a second in that month.
	u.Until = max(u.At+c.Params.VouchHalfLives*halfLife(c.View, rules), u.Epoch.end()+c.Params.VouchGraceSeconds*1000)
	if renews {
		u.Since = old.Since
		expiries.Remove(c, old.Until, old.id())
	}
	u.file(c, u.encode())
	return expiries.Add(c, u.Until, u.id())
}

// halfLife is that of a vouch, in milliseconds.
func halfLife(v *rule.View, rules *params.Ruleset) int64 {
	return rules.HalfLives.V * v.Params.DaySeconds * 1000
}
