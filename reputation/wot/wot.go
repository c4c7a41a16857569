// Package wot holds the rules of the web of trust: who is a member, by the
// certifications of other members, as in Duniter.
package wot

import (
	"github.com/repute-net/repute/chain/event"
	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/chain/params"
	"github.com/repute-net/repute/chain/refusal"
	"github.com/repute-net/repute/reputation/rule"
)

// The types of event.
const (
	TypeDeclare event.Type = "wot_declare"
	TypeCertify event.Type = "wot_certify"
	TypeRenew   event.Type = "wot_renew"
	TypeLeave   event.Type = "wot_leave"
)

// The refusals of the web of trust.
const (
	BadPseudonym      refusal.Code = "bad_pseudonym"
	PseudonymTaken    refusal.Code = "pseudonym_taken"
	AlreadyDeclared   refusal.Code = "already_declared"
	NotDeclared       refusal.Code = "not_declared"
	NotMember         refusal.Code = "not_member"
	SelfCertification refusal.Code = "self_certification"
	StockExhausted    refusal.Code = "stock_exhausted"
	AlreadyWaiting    refusal.Code = "already_waiting"
	TooManyWaiting    refusal.Code = "too_many_waiting"
	AlreadyRequested  refusal.Code = "already_requested"
)

// Feature is what this package adds to the state machine.
var Feature = rule.Feature{
	Kinds: []rule.Kind{
		{Type: TypeDeclare, Code: 50, Signer: rule.ActiveKey, Prepare: prepareDeclare},
		{Type: TypeCertify, Code: 51, To: rule.Required, Signer: rule.ActiveKey, Mature: true, Prepare: bodiless(certify)},
		{Type: TypeRenew, Code: 52, Signer: rule.ActiveKey, Prepare: bodiless(renew)},
		{Type: TypeLeave, Code: 53, Signer: rule.ActiveKey, Prepare: bodiless(leave)},
	},
	Genesis: found,
	Upkeep:  upkeep,
	Revoked: revoked,
}

type declareBody struct {
	Pseudonym string `json:"pseudonym"`
}

// DeclareDraft claims a pseudonym and asks for membership.
func DeclareDraft(pseudonym string) event.Draft {
	return rule.Draft(TypeDeclare, identity.PublicKey{}, declareBody{pseudonym})
}

// CertifyDraft certifies an identity, or renews the signer's certification of it.
func CertifyDraft(to identity.PublicKey) event.Draft { return rule.Draft(TypeCertify, to, struct{}{}) }

// RenewDraft asks for a new term of membership, for a member or a former one.
func RenewDraft() event.Draft { return rule.Draft(TypeRenew, identity.PublicKey{}, struct{}{}) }

// LeaveDraft ends a membership, or withdraws a request for one.
func LeaveDraft() event.Draft { return rule.Draft(TypeLeave, identity.PublicKey{}, struct{}{}) }

var errNoWeb = refusal.New(rule.NoRootOfTrust,
	"this network has no founders, and so no web of trust; join one that has, or found one with `repute network new --founder DID`")

// RequireWeb refuses a network that has no founders, and so can have no members.
func RequireWeb(v *rule.View) error {
	w, err := webOf(v)
	if err == nil && w.Nodes == 0 {
		return errNoWeb
	}
	return err
}

func prepareDeclare(g *params.Genesis, e *event.Event) (rule.Rule, error) {
	body, err := event.DecodeBody[declareBody](e)
	if err != nil {
		return nil, err
	}
	pseudonym, err := CheckPseudonym(body.Pseudonym)
	if err != nil {
		return nil, err
	}
	return signed(g, func(c *rule.Change, p *person) error { return declare(c, p, pseudonym) })
}

func bodiless(act func(*rule.Change, *person, *event.Event) error) func(*params.Genesis, *event.Event) (rule.Rule, error) {
	return func(g *params.Genesis, e *event.Event) (rule.Rule, error) {
		if _, err := event.DecodeBody[struct{}](e); err != nil {
			return nil, err
		}
		return signed(g, func(c *rule.Change, p *person) error { return act(c, p, e) })
	}
}

// signed hands a rule its signer's record, then charges the rate limit and stores it.
func signed(g *params.Genesis, act func(*rule.Change, *person) error) (rule.Rule, error) {
	if len(g.Founders) == 0 {
		return nil, errNoWeb
	}
	return func(c *rule.Change, from *rule.Holder) error {
		return update(c, from.Account, func(p *person) error {
			if err := act(c, p); err != nil {
				return err
			}
			if err := takeRoom(c); err != nil {
				return err
			}
			return p.Allowance.Charge(c.View, from, "acts in the web of trust", c.Params.WotIntervalSeconds, c.Params.WotSavings)
		})
	}, nil
}

// takeRoom bounds a block's events: each writes so many records that a block full
// of them might not fit one transaction.
func takeRoom(c *rule.Change) error {
	w, err := webOf(c.View)
	if err != nil {
		return err
	}
	if w.Height != c.Block.Height {
		w.Height, w.Events = c.Block.Height, 0
	}
	if w.Events++; w.Events > c.Params.WotBlockEvents {
		return refusal.New(rule.RateLimited, "a block takes %d events of the web of trust, and this one is full; try again after it", c.Params.WotBlockEvents)
	}
	webs.Put(c, w)
	return nil
}

// update edits an identity's record as its deadlines leave it, so that no rule
// depends on how far the bounded upkeep has come.
func update(c *rule.Change, a identity.Account, edit func(*person) error) error {
	p, _, err := personOf(c.View, a)
	if err == nil {
		err = p.meetDeadlines(c)
	}
	if err == nil {
		err = edit(p)
	}
	if err != nil {
		return err
	}
	return p.save(c)
}

// String names the identity in a message.
func (p *person) String() string { return p.account.Words().String() }
