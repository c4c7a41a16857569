// Package credit keeps credits, which are apart from reputation. It knows who
// draws the dividend and how much is in escrow, and not why: the rules of
// membership and of pools tell it.
package credit

import (
	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/chain/params"
	"github.com/repute-net/repute/chain/refusal"
	"github.com/repute-net/repute/reputation/rule"
)

// Insufficient refuses to spend more than is spendable.
const Insufficient refusal.Code = "insufficient_credits"

// Feature is what this package adds to the state machine. The dividend accrues
// when it is read, so it needs neither an event nor upkeep.
var Feature = rule.Feature{
	Kinds:   []rule.Kind{{Type: TypeTransfer, Code: 3, To: rule.Required, Signer: rule.ActiveKey, HighValue: true, Prepare: prepareTransfer}},
	Genesis: allocate,
	Upkeep:  payMiner,
}

// purse is one identity's credits as of the last time that a rule touched them.
type purse struct {
	Held    Amount `cbor:"1,keyasint,omitzero"`
	Drawing bool   `cbor:"2,keyasint,omitzero"`
	// Counted is the mint's PerMember up to which Held includes the dividend.
	Counted Amount `cbor:"3,keyasint,omitzero"`
	// Mined tells which of the rewards in Held are too young to spend.
	Mined   mined          `cbor:"4,keyasint,omitzero"`
	Sending rule.Allowance `cbor:"5,keyasint,omitzero"`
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

// issue makes new credits, unless they would take the supply past its ceiling.
// It returns the purse that holds them, for the caller to put.
func issue(c *rule.Change, a identity.Account, amount Amount) (p purse, issued bool, err error) {
	p, m, err := open(c.View, a)
	if err != nil || amount > supplyCeiling-m.Supply {
		return p, false, err
	}
	p.Held += amount
	m.Supply += amount
	mints.Put(c, m)
	return p, true, nil
}

func allocate(c *rule.Change, g *params.Genesis) error {
	for _, allocation := range g.Allocations {
		a := allocation.To.Account()
		// All the allocations that a genesis may have are far below the ceiling.
		p, _, err := issue(c, a, Amount(allocation.Amount))
		if err != nil {
			return err
		}
		p.put(c, a)
	}
	return nil
}

// Holding is an identity's credits at a view's time.
type Holding struct {
	// Balance includes Maturing, and nothing that is in escrow.
	Balance Amount
	// Maturing is the block rewards that can't be spent yet.
	Maturing Amount
	// Drawing says that it gets the next dividend, if nothing changes by then.
	Drawing bool
}

// Spendable is what a transfer or Take may use.
func (h Holding) Spendable() Amount { return h.Balance - h.Maturing }

// HoldingOf returns an identity's credits. An unknown account has none.
func HoldingOf(v *rule.View, a identity.Account) (Holding, error) {
	p, _, err := open(v, a)
	return Holding{Balance: p.Held, Maturing: p.Mined.maturing(v), Drawing: p.Drawing}, err
}

// Balance returns an identity's credits, with every dividend up to the view's time.
func Balance(v *rule.View, a identity.Account) (Amount, error) {
	h, err := HoldingOf(v, a)
	return h.Balance, err
}
