package pool

import (
	"slices"
	"strconv"

	"github.com/repute-net/repute/chain/event"
	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/chain/params"
	"github.com/repute-net/repute/chain/refusal"
	"github.com/repute-net/repute/reputation/custody"
	"github.com/repute-net/repute/reputation/rule"
)

// Links lists the identities that one is linked to. Each may claim a proof's
// payment for the other. A link is not transitive, and confers no membership.
type Links struct {
	With []identity.Account `cbor:"1,keyasint,omitempty"`
	// Serial counts the links that were undone. A consent names it, and so
	// can't bring one of them back.
	Serial int64 `cbor:"2,keyasint,omitzero"`
}

const links rule.Shelf[Links] = "pl" // by account

// LinksOf returns an identity's links, oldest first.
func LinksOf(v *rule.View, a identity.Account) (Links, error) {
	l, _, err := links.Get(v, a[:])
	return l, err
}

// Consent is one side's signature of a link. The other side signs the event.
type Consent struct {
	// Key signs the consent: the main key or an active device of its identity.
	Key identity.PublicKey
	// With is the identity that may take the consent up.
	With identity.Account
	// Serial is that of the Links of Key's identity.
	Serial    int64
	Expires   int64 // Unix seconds
	Signature []byte
}

type linkBody struct {
	Consent rule.Base64      `json:"consent"`
	Expires int64            `json:"expires"`
	Serial  int64            `json:"serial"`
	With    identity.Account `json:"with"`
}

// Statement returns what Key signs.
func (c Consent) Statement(network params.ID) []byte {
	return rule.Statement(network, "pool-link", c.Key.Account().String(), c.With.String(),
		strconv.FormatInt(c.Serial, 10), strconv.FormatInt(c.Expires, 10))
}

// Draft returns the event by which With makes the link.
func (c Consent) Draft() event.Draft {
	return rule.Draft(typeLink, c.Key, linkBody{Consent: c.Signature, Expires: c.Expires, Serial: c.Serial, With: c.With})
}

func prepareLink(g *params.Genesis, e *event.Event) (rule.Rule, error) {
	b, err := event.DecodeBody[linkBody](e)
	if err != nil {
		return nil, err
	}
	consent := Consent{Key: e.To, With: b.With, Serial: b.Serial, Expires: b.Expires}
	if e.To.Verify(consent.Statement(g.ID()), b.Consent) != nil {
		return nil, refusal.New(BadLinkConsent, "%s did not sign this consent for this network; check that both nodes are on the same one", e.To.Account().Words())
	}
	return func(c *rule.Change, from *rule.Holder) error { return consent.apply(c, from, e.From) }, nil
}

func (c Consent) apply(change *rule.Change, from *rule.Holder, sender identity.PublicKey) error {
	other, err := change.Resolve(c.Key)
	if err != nil {
		return err
	}
	if err := other.Permit(rule.ActiveKey); err != nil {
		return err
	}
	theirs, err := LinksOf(change.View, other.Account)
	switch {
	case err != nil:
		return err
	case other.Account == from.Account:
		return refusal.New(BadLinkConsent, "%s can't be linked to itself; give the consent to the other identity", from)
	case c.With != from.Account:
		return refusal.New(BadLinkConsent, "this consent is for a link with %s, and not with %s", c.With.Words(), from)
	case change.Block.Time/1000 >= c.Expires:
		return refusal.New(BadLinkConsent, "this consent has expired; ask %s for a new one", other)
	case c.Serial != theirs.Serial:
		return refusal.New(BadLinkConsent, "a link of %s was undone since it gave this consent; ask for a new one", other)
	case slices.Contains(theirs.With, from.Account):
		return refusal.New(AlreadyLinked, "%s and %s are linked already", from, other)
	}
	if err := authorizeLink(change, other, c.Key, from.Account); refusal.CodeOf(err) == custody.NeedsApproval {
		return refusal.New(custody.NeedsApproval, "the devices of %s must approve its consent, so pass this on to its owner: %v", other, err)
	} else if err != nil {
		return err
	}
	if err := authorizeLink(change, from, sender, other.Account); err != nil {
		return err
	}
	if err := chargeAct(change, from); err != nil {
		return err
	}
	if err := attach(change, from, other.Account); err != nil {
		return err
	}
	return attach(change, other, from.Account)
}

// authorizeLink uses up one side's approvals. They name only the other side, so
// they still fit when a consent has expired and is signed again.
func authorizeLink(c *rule.Change, side *rule.Holder, signer identity.PublicKey, with identity.Account) error {
	return custody.Authorize(c, side, &event.Event{From: signer, Draft: draft(typeLink, unlinkBody{With: with})})
}

func attach(c *rule.Change, h *rule.Holder, to identity.Account) error {
	l, err := LinksOf(c.View, h.Account)
	if err != nil {
		return err
	}
	if int64(len(l.With)) >= c.Params.PoolMaxLinks {
		return refusal.New(TooManyLinks, "%s has %d links, which is the most; undo one first", h, len(l.With))
	}
	l.With = append(l.With, to)
	links.Put(c, l, h.Account[:])
	return nil
}

type unlinkBody struct {
	With identity.Account `json:"with"`
}

// UnlinkDraft returns the event by which either side undoes a link.
func UnlinkDraft(with identity.Account) event.Draft { return draft(typeUnlink, unlinkBody{With: with}) }

func (unlinkBody) check() error { return nil }

func (b unlinkBody) apply(c *rule.Change, from *rule.Holder) error {
	if err := detach(c, from.Account, b.With); err != nil {
		return err
	}
	return detach(c, b.With, from.Account)
}

func detach(c *rule.Change, a, from identity.Account) error {
	l, err := LinksOf(c.View, a)
	if err != nil {
		return err
	}
	i := slices.Index(l.With, from)
	if i < 0 {
		return refusal.New(NotLinked, "%s is not linked to %s", a.Words(), from.Words())
	}
	links.Put(c, Links{With: slices.Delete(l.With, i, i+1), Serial: l.Serial + 1}, a[:])
	return nil
}
