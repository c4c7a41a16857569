package reputation

import (
	"github.com/repute-net/repute/chain/event"
	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/chain/params"
	"github.com/repute-net/repute/chain/refusal"
	"github.com/repute-net/repute/reputation/rule"
)

type presenceBody struct {
	Online bool `json:"online"`
}

// PresenceDraft returns a claim of presence, or its withdrawal.
func PresenceDraft(online bool) event.Draft {
	return rule.Draft(TypePresence, identity.PublicKey{}, presenceBody{Online: online})
}

func preparePresence(_ *params.Genesis, e *event.Event) (step, error) {
	body, err := event.DecodeBody[presenceBody](e)
	if err != nil {
		return nil, err
	}
	return func(c *change) error { return c.presence(e, body.Online) }, nil
}

// presence opens or ends a lease. Leaving also voids a challenge that could
// still be answered, so a clean stop never costs anything.
func (c *change) presence(e *event.Event, online bool) error {
	r, err := c.signer(e.From, rule.AnyDevice)
	if err != nil {
		return err
	}
	t, err := c.totals()
	if err != nil {
		return err
	}
	interval, err := c.interval(r.account, t)
	if err != nil {
		return err
	}
	// Whoever held a claim back could otherwise file it after its signer has
	// left, and have an absent identity penalized.
	issuedAt := e.IssuedAt * 1000
	if online && issuedAt < r.presenceAt {
		return refusal.New(StalePresence, "%s has said something newer about its presence", e.From)
	}
	// A clock that ran ahead must not block later claims.
	r.presenceAt = max(r.presenceAt, min(issuedAt, c.block.Time/1000*1000))

	voids := !online && r.challenge != nil && !c.Expired(r.challenge)
	// Ending a lease is free: the claim that opened it has paid for both.
	if leaving := !online && c.present(r); !leaving && !voids {
		r.presenceAllowance = c.forgiven(r.presenceAllowance, interval, c.params.PresenceSavings)
		if wait := r.presenceAllowance.Spend(c.block.Time, interval, c.params.PresenceSavings); wait > 0 {
			return refusal.New(PresenceTooSoon, "%s has changed its presence too often; try again in %d s", e.From, rule.Seconds(wait))
		}
	}
	if voids {
		r.closeChallenge()
	}
	if online {
		c.renewLease(r, t, interval)
	} else {
		c.endLease(r, t)
	}
	c.put(r)
	c.putTotals(t)
	return nil
}
