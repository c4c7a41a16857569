package sponsor

import (
	"github.com/repute-net/repute/chain/event"
	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/chain/params"
	"github.com/repute-net/repute/chain/refusal"
	"github.com/repute-net/repute/reputation/rule"
)

// Invitation is a place that waits for whoever holds a one-time key.
type Invitation struct {
	// ID is the Account() of the one-time key.
	ID      identity.Account `cbor:"1,keyasint"`
	Sponsor identity.Account `cbor:"2,keyasint"`
	Expires int64            `cbor:"3,keyasint,omitzero"` // Unix milliseconds
}

const (
	invitations rule.Shelf[Invitation] = "si" // by ID
	outstanding rule.Shelf[Invitation] = "so" // by sponsor, then ID
	expiries    rule.Queue             = "sq"
)

// provenBody holds a one-time key and its signature over the key that signs the
// event. Whoever sees the event can so neither redeem the invitation nor, by
// getting in first, make it their own.
type provenBody struct {
	Key   identity.PublicKey `json:"key"`
	Proof rule.Base64        `json:"proof"`
}

type cancelBody struct {
	Invitation identity.Account `json:"invitation"`
}

func proofStatement(network params.ID, t event.Type, signer identity.PublicKey) []byte {
	return rule.Statement(network, string(t), signer.Account().String())
}

// InviteDraft returns the event, for sponsor to sign, that opens the invitation.
func (c Code) InviteDraft(network params.ID, sponsor identity.PublicKey) (event.Draft, error) {
	return c.prove(network, TypeInvite, sponsor)
}

// RedeemDraft returns the event, for newcomer to sign, that uses the invitation.
func (c Code) RedeemDraft(network params.ID, newcomer identity.PublicKey) (event.Draft, error) {
	return c.prove(network, TypeRedeem, newcomer)
}

func (c Code) prove(network params.ID, t event.Type, signer identity.PublicKey) (event.Draft, error) {
	key := c.key()
	proof, err := key.Sign(proofStatement(network, t, signer))
	return rule.Draft(t, identity.PublicKey{}, provenBody{Key: key.Public(), Proof: proof}), err
}

// CancelDraft returns the event that withdraws an invitation.
func CancelDraft(id identity.Account) event.Draft {
	return rule.Draft(TypeCancel, identity.PublicKey{}, cancelBody{Invitation: id})
}

// proven returns the ID of the invitation whose key an event's signer holds.
func proven(g *params.Genesis, e *event.Event) (id identity.Account, err error) {
	body, err := event.DecodeBody[provenBody](e)
	if err != nil {
		return id, err
	}
	if body.Key.IsZero() || body.Key.Type() != identity.Ed25519 {
		return id, refusal.New(event.Malformed, "the key of an invitation must be an Ed25519 key")
	}
	if body.Key.Verify(proofStatement(g.ID(), e.Type, e.From), body.Proof) != nil {
		return id, refusal.New(BadProof, "the invitation's key did not sign for the sender of this event on this network")
	}
	return body.Key.Account(), nil
}

func prepareInvite(g *params.Genesis, e *event.Event) (rule.Rule, error) {
	id, err := proven(g, e)
	return func(c *rule.Change, from *rule.Holder) error { return invite(c, from, id) }, err
}

func prepareRedeem(g *params.Genesis, e *event.Event) (rule.Rule, error) {
	id, err := proven(g, e)
	return func(c *rule.Change, _ *rule.Holder) error { return redeem(c, e.From, id) }, err
}

func prepareCancel(_ *params.Genesis, e *event.Event) (rule.Rule, error) {
	body, err := event.DecodeBody[cancelBody](e)
	return func(c *rule.Change, from *rule.Holder) error { return cancel(c, from, body.Invitation) }, err
}

// invite pays for the place at once and for good, which limits redeeming and
// cancelling too.
func invite(c *rule.Change, from *rule.Holder, id identity.Account) error {
	if _, taken, err := invitations.Get(c.View, id[:]); err != nil {
		return err
	} else if taken {
		return refusal.New(InvitationExists, "an invitation with this key is open already; make a new one")
	}
	if err := spend(c, from); err != nil {
		return err
	}
	i := Invitation{ID: id, Sponsor: from.Account, Expires: c.Block.Time + c.Params.InvitationSeconds*1000}
	invitations.Put(c, i, id[:])
	outstanding.Put(c, i, i.Sponsor[:], id[:])
	return expiries.Add(c, i.Expires, id[:])
}

// redeem judges the sponsor again, so that one who has nothing left to lose
// can't bring people in on invitations that it laid by.
func redeem(c *rule.Change, newcomer identity.PublicKey, id identity.Account) error {
	i, err := openInvitation(c.View, id)
	if err != nil {
		return err
	}
	sponsor, err := c.Holder(i.Sponsor)
	if err == nil {
		err = sponsor.Permit(rule.MainKey)
	}
	if err == nil {
		err = qualify(c.View, sponsor)
	}
	if why, refused := refusal.As(err); refused {
		return refusal.New(Suspended, "the invitation's sponsor can bring in nobody now: %s", why.Message)
	} else if err != nil {
		return err
	}
	i.close(c)
	return admit(c, i.Sponsor, newcomer, true)
}

func cancel(c *rule.Change, from *rule.Holder, id identity.Account) error {
	i, err := openInvitation(c.View, id)
	if err != nil {
		return err
	}
	if i.Sponsor != from.Account {
		return refusal.New(rule.NotPermitted, "only %s, who made this invitation, can cancel it", i.Sponsor.Words())
	}
	i.close(c)
	return nil
}

// openInvitation checks the time too, as the sweep may be behind.
func openInvitation(v *rule.View, id identity.Account) (Invitation, error) {
	i, found, err := invitations.Get(v, id[:])
	if err == nil && (!found || i.Expires <= v.Block.Time) {
		return i, refusal.New(NoSuchInvitation,
			"this invitation is not open: it was used, was cancelled or has expired, belongs to another network, or has yet to reach this node")
	}
	return i, err
}

func (i Invitation) close(c *rule.Change) {
	invitations.Delete(c, i.ID[:])
	outstanding.Delete(c, i.Sponsor[:], i.ID[:])
	expiries.Remove(c, i.Expires, i.ID[:])
}

func sweepInvitations(c *rule.Change) error {
	return expiries.Drain(c, c.Params.InvitationSweep, func(_ int64, id []byte) error {
		i, found, err := invitations.Get(c.View, id)
		if found {
			i.close(c)
		}
		return err
	})
}
