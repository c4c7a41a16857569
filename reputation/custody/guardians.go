package custody

import (
	"slices"

	"github.com/repute-net/repute/chain/event"
	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/chain/params"
	"github.com/repute-net/repute/chain/refusal"
	"github.com/repute-net/repute/reputation/rule"
)

// Circle is the guardians of an identity, of whom any Threshold can replace its key.
type Circle struct {
	Guardians []identity.Account `json:"guardians" cbor:"1,keyasint,omitempty"`
	Threshold int                `json:"threshold" cbor:"2,keyasint,omitzero"`
}

// GuardiansDraft returns the event that names guardians. None, with a threshold
// of 0, turns recovery off.
func GuardiansDraft(threshold int, guardians ...identity.Account) event.Draft {
	sorted := append([]identity.Account{}, guardians...)
	slices.SortFunc(sorted, identity.Account.Compare)
	return draft(TypeGuardians, Circle{Guardians: sorted, Threshold: threshold})
}

func (c Circle) check(p *params.Params) error {
	n := len(c.Guardians)
	if int64(n) > p.MaxGuardians {
		return refusal.New(event.Malformed, "an identity may have %d guardians, not %d", p.MaxGuardians, n)
	}
	if c.Threshold < min(n, 1) || c.Threshold > n {
		return refusal.New(event.Malformed, "with %d guardians the threshold must be from %d to %d, not %d", n, min(n, 1), n, c.Threshold)
	}
	for i := 1; i < n; i++ {
		if order := c.Guardians[i-1].Compare(c.Guardians[i]); order == 0 {
			return refusal.New(event.Malformed, "%s is named twice as a guardian", c.Guardians[i].Words())
		} else if order > 0 {
			return refusal.New(event.Malformed, "the guardians must be in ascending order")
		}
	}
	return nil
}

func prepareGuardians(g *params.Genesis, e *event.Event) (rule.Rule, error) {
	circle, err := event.DecodeBody[Circle](e)
	if err != nil {
		return nil, err
	}
	return func(c *rule.Change, from *rule.Holder) error {
		return edit(c, from.Account, func(k *Keyring) error { return k.setCircle(c, from, circle) })
	}, circle.check(&g.Params)
}

// setCircle makes a change wait, so that a thief of the key can't dismiss the
// guardians before they act. Naming those in office calls the change off.
func (k *Keyring) setCircle(c *rule.Change, from *rule.Holder, circle Circle) error {
	if circle.Threshold == k.Circle.Threshold && slices.Equal(circle.Guardians, k.Circle.Guardians) {
		if k.NextCircle == nil {
			return k.chargeChange(c, from)
		}
		k.NextCircle, k.NextCircleAt = nil, 0
		return nil // free, as whoever asked for the change may have used up the allowance
	}
	for _, guardian := range circle.Guardians {
		if guardian == from.Account {
			return refusal.New(NotGuardian, "%s can't be its own guardian", from)
		}
		if _, err := standing(c.View, guardian); err != nil {
			return err
		}
	}
	if k.Circle.Threshold == 0 {
		k.Circle = circle
	} else {
		k.NextCircle, k.NextCircleAt = &circle, c.Block.Time+c.Params.GuardianDelaySeconds*1000
	}
	return k.chargeChange(c, from)
}

// standing returns an identity that is not revoked.
func standing(v *rule.View, a identity.Account) (*rule.Holder, error) {
	h, err := v.Holder(a)
	if err != nil {
		return nil, err
	}
	return h, h.Permit(rule.MainKey)
}
