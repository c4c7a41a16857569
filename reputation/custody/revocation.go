package custody

import (
	"github.com/repute-net/repute/chain/event"
	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/chain/params"
	"github.com/repute-net/repute/chain/refusal"
	"github.com/repute-net/repute/reputation/rule"
)

// Revocation is a main key's statement that its identity is to end. It has no
// date: it holds for as long as the key does.
type Revocation struct {
	Key       identity.PublicKey `json:"key"`
	Signature rule.Base64        `json:"signature"`
}

// NewRevocation has a key sign its statement.
func NewRevocation(network params.ID, key identity.PublicKey, sign SignFunc) (r Revocation, err error) {
	r.Key = key
	r.Signature, err = sign(r.statement(network))
	return r, err
}

func (r Revocation) statement(network params.ID) []byte {
	return rule.Statement(network, "revocation", r.Key.Account().String())
}

// Verify checks the signature.
func (r Revocation) Verify(network params.ID) error {
	return checkConsent(r.Key, r.statement(network), r.Signature)
}

// Draft returns the event that publishes the statement. Any key may sign it.
func (r Revocation) Draft() event.Draft { return draft(TypeRevoke, r) }

// Subject returns the identity that the statement would end. One that is revoked
// for its balance can still end itself, so that nothing reinstates it.
func (r Revocation) Subject(v *rule.View) (*rule.Holder, error) {
	h, err := v.Resolve(r.Key)
	switch {
	case err != nil:
		return nil, err
	case h.Role != rule.Main:
		return nil, h.Permit(rule.MainKey)
	case h.Retired:
		return nil, refusal.New(rule.Revoked, "%s has revoked itself already", h)
	}
	return h, nil
}

// prepareRevocation needs no limit: it costs an identity.
func prepareRevocation(g *params.Genesis, e *event.Event) (rule.Rule, error) {
	r, err := event.DecodeBody[Revocation](e)
	if err != nil {
		return nil, err
	}
	return func(c *rule.Change, _ *rule.Holder) error {
		if err := CheckPublisher(c.View, e.From); err != nil {
			return err
		}
		h, err := r.Subject(c.View)
		if err != nil {
			return err
		}
		return edit(c, h.Account, func(k *Keyring) error {
			k.stopRecovery(c, h.Account)
			k.Circle, k.NextCircle, k.NextCircleAt, k.Votes = Circle{}, nil, 0, nil
			if err := k.dropDevices(c); err != nil {
				return err
			}
			return c.Retire(h.Account)
		})
	}, r.Verify(g.ID())
}

// CheckPublisher lets a stranger's key carry a statement, and holds frozen and
// headless keys to what they are refused everywhere else.
func CheckPublisher(v *rule.View, key identity.PublicKey) error {
	h, err := v.Resolve(key)
	if refusal.CodeOf(err) == rule.NotRegistered {
		return nil
	}
	if err != nil || h.Role <= rule.Active {
		return err
	}
	return h.Permit(rule.ActiveKey)
}
