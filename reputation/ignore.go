package reputation

import (
	"github.com/repute-net/repute/chain/event"
	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/chain/params"
	"github.com/repute-net/repute/chain/refusal"
	"github.com/repute-net/repute/reputation/rule"
)

type ignoreBody struct {
	Challenge event.ID `json:"challenge"`
}

// IgnoreDraft returns the report that an identity let a challenge expire.
func IgnoreDraft(to identity.PublicKey, challenge event.ID) event.Draft {
	return rule.Draft(TypeIgnore, to, ignoreBody{Challenge: challenge})
}

func prepareIgnore(_ *params.Genesis, e *event.Event) (step, error) {
	body, err := event.DecodeBody[ignoreBody](e)
	if err != nil {
		return nil, err
	}
	return func(c *change) error { return c.ignore(e, body.Challenge) }, nil
}

// ignore charges the target of an expired challenge and ends its lease, so
// that one outage costs one penalty.
func (c *change) ignore(e *event.Event, challenge event.ID) error {
	if _, err := c.signer(e.From, rule.ActiveKey); err != nil {
		return err
	}
	// Any of its keys names the target, or a change of key would dodge the penalty.
	target, _, err := c.resolve(e.To)
	switch {
	case err != nil:
		return err
	case !target.challengeIs(challenge):
		return refusal.New(NoSuchChallenge, "%s has no open challenge %s", e.To, challenge)
	case !c.Expired(target.challenge):
		return refusal.New(ChallengeStillOpen, "%s may still answer challenge %s", e.To, challenge)
	case c.lapsed(target.challenge):
		return refusal.New(ChallengeLapsed, "challenge %s lapsed before anyone reported it", challenge)
	}
	t, err := c.totals()
	if err != nil {
		return err
	}
	// A renewal signed before the outage, and delayed by it, must not open a
	// second lease for a second penalty.
	target.presenceAt = max(target.presenceAt, (target.challenge.OpenedAt/1000+c.params.ChallengeWindowSeconds)*1000)
	target.closeChallenge()
	target.balance = max(target.balance-c.params.IgnorePenalty, 0)
	target.ignored++
	if target.balance < c.params.AuthThreshold {
		target.revoked = true
		t.Revoked++
	}
	c.endLease(target, t)
	c.put(target)
	c.putTotals(t)
	if target.revoked {
		return c.announceRevoked(target.account)
	}
	return nil
}
