// Package sponsor lets a trusted identity bring a newcomer onto the chain with
// no work, within a budget, and at a cost if the newcomer proves abusive.
package sponsor

import (
	"encoding/binary"
	"math"

	"github.com/repute-net/repute/chain/event"
	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/chain/params"
	"github.com/repute-net/repute/chain/refusal"
	"github.com/repute-net/repute/reputation/rule"
)

// The types of event.
const (
	TypeAdd    event.Type = "sponsor_add"
	TypeInvite event.Type = "sponsor_invite"
	TypeRedeem event.Type = "sponsor_redeem"
	TypeCancel event.Type = "sponsor_cancel"
)

// The codes with which these rules refuse an event.
const (
	TooLittleTrust   refusal.Code = "too_little_trust"
	Suspended        refusal.Code = "sponsor_suspended"
	BadConsent       refusal.Code = "bad_consent"
	ConsentExpired   refusal.Code = "consent_expired"
	BadProof         refusal.Code = "bad_invitation_proof"
	NoSuchInvitation refusal.Code = "no_such_invitation"
	InvitationExists refusal.Code = "invitation_exists"
)

// Feature is what this package adds to the state machine.
var Feature = rule.Feature{
	Kinds: []rule.Kind{
		{Type: TypeAdd, Code: 25, To: rule.Required, Signer: rule.ActiveKey, Mature: true, Prepare: founded(prepareAdd)},
		{Type: TypeInvite, Code: 26, Signer: rule.ActiveKey, Mature: true, Prepare: founded(prepareInvite)},
		{Type: TypeRedeem, Code: 27, Signer: rule.Anyone, Prepare: prepareRedeem},
		{Type: TypeCancel, Code: 28, Signer: rule.ActiveKey, Prepare: prepareCancel},
	},
	Upkeep: sweepInvitations,
}

type prepare = func(*params.Genesis, *event.Event) (rule.Rule, error)

// founded spares the people of a network where nobody can have trust the advice to earn some.
func founded(next prepare) prepare {
	return func(g *params.Genesis, e *event.Event) (rule.Rule, error) {
		if len(g.Founders) == 0 {
			return nil, refusal.New(rule.NoRootOfTrust, "this network has no founders, so nobody has the trust to sponsor; newcomers register by work")
		}
		return next(g, e)
	}
}

// Sponsorship says who brought an identity in. No event ends or changes it.
type Sponsorship struct {
	Sponsor  identity.Account `cbor:"1,keyasint"`
	Newcomer identity.Account `cbor:"2,keyasint"`
	At       int64            `cbor:"3,keyasint,omitzero"` // Unix milliseconds
	Invited  bool             `cbor:"4,keyasint,omitzero"`
}

// budget is what a sponsor has used.
type budget struct {
	Places    rule.Allowance `cbor:"1,keyasint,omitzero"`
	Sponsored int64          `cbor:"2,keyasint,omitzero"`
}

func (b *budget) take(v *rule.View, h *rule.Holder) error {
	return b.Places.Charge(v, h, "places for newcomers", v.Params.SponsorIntervalSeconds, v.Params.SponsorSavings)
}

const (
	budgets    rule.Shelf[budget]      = "sb" // by sponsor
	byNewcomer rule.Shelf[Sponsorship] = "sn"
	bySponsor  rule.Shelf[Sponsorship] = "ss" // then newest first, then by newcomer
)

// Of returns an identity's sponsorship, or false if it came in another way.
func Of(v *rule.View, newcomer identity.Account) (Sponsorship, bool, error) {
	return byNewcomer.Get(v, newcomer[:])
}

// spend takes one place from the budget of an identity that may sponsor.
func spend(c *rule.Change, from *rule.Holder) error {
	if err := qualify(c.View, from); err != nil {
		return err
	}
	b, _, err := budgets.Get(c.View, from.Account[:])
	if err != nil {
		return err
	}
	if err := b.take(c.View, from); err != nil {
		return err
	}
	budgets.Put(c, b, from.Account[:])
	shared, err := commonBudget(c.View, from.Account)
	if err != nil || shared == nil {
		return err
	}
	if err := takeInCommon(c.View, from, shared); err != nil {
		return err
	}
	budgets.Put(c, *shared, common[:])
	return nil
}

// admit registers a newcomer whose place is paid for.
func admit(c *rule.Change, sponsor identity.Account, key identity.PublicKey, invited bool) error {
	if err := c.Admit(key); err != nil {
		return err
	}
	b, _, err := budgets.Get(c.View, sponsor[:])
	if err != nil {
		return err
	}
	b.Sponsored++
	budgets.Put(c, b, sponsor[:])
	s := Sponsorship{Sponsor: sponsor, Newcomer: key.Account(), At: c.Block.Time, Invited: invited}
	byNewcomer.Put(c, s, s.Newcomer[:])
	age := binary.BigEndian.AppendUint64(nil, uint64(math.MaxInt64-s.At))
	bySponsor.Put(c, s, sponsor[:], age, s.Newcomer[:])
	shares, err := sharesBudget(c.View, sponsor)
	if shares {
		bySponsor.Put(c, s, common[:], age, s.Newcomer[:])
	}
	return err
}
