// Package credit keeps credits, which are apart from reputation. It knows who
// draws the dividend, and not why: the rules of membership tell it.
package credit

import (
	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/reputation/rule"
)

// Feature is what this package adds to the state machine. The dividend accrues
// when it is read, so it needs neither an event nor upkeep.
var Feature = rule.Feature{}

// purse is one identity's credits as of the last time that a rule touched them.
type purse struct {
	Held    Amount `cbor:"1,keyasint,omitzero"`
	Drawing bool   `cbor:"2,keyasint,omitzero"`
	// Counted is the mint's PerMember up to which Held includes the dividend.
	Counted Amount `cbor:"3,keyasint,omitzero"`
}

// purses is keyed by account. An empty purse has no record.
const purses rule.Shelf[purse] = "mp"

// open returns a purse and the mint, both brought up to the view's time.
func open(v *rule.View, a identity.Account) (purse, mint, error) {
	m, err := mintNow(v)
	if err != nil {
		return purse{}, m, err
	}
	p, _, err := purses.Get(v, a[:])
	if err != nil || !p.Drawing {
		return p, m, err
	}
	p.Held, err = p.Held.Add(m.PerMember - p.Counted)
	p.Counted = m.PerMember
	return p, m, err
}

func (p purse) put(c *rule.Change, a identity.Account) {
	if p == (purse{}) {
		purses.Delete(c, a[:])
	} else {
		purses.Put(c, p, a[:])
	}
}

// Holding is an identity's credits at a view's time.
type Holding struct {
	Balance Amount
	// Drawing says that it gets the next dividend, if nothing changes by then.
	Drawing bool
}

// HoldingOf returns an identity's credits. An unknown account has none.
func HoldingOf(v *rule.View, a identity.Account) (Holding, error) {
	p, _, err := open(v, a)
	return Holding{Balance: p.Held, Drawing: p.Drawing}, err
}

// Balance returns an identity's credits, with every dividend up to the view's time.
func Balance(v *rule.View, a identity.Account) (Amount, error) {
	h, err := HoldingOf(v, a)
	return h.Balance, err
}
