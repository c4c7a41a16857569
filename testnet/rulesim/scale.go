package rulesim

import (
	"github.com/repute-net/repute/chain/params"
	"github.com/repute-net/repute/reputation"
)

// Ledger reads identities with the events so far. It is good until Advance.
func (w *World) Ledger() *reputation.Ledger { return w.ledger() }

// Under calls do with changed parameters, and then restores them. It lets one
// event stand for many, as a solution does whose reward is multiplied.
func (w *World) Under(change func(*params.Params), do func() error) error {
	before := w.genesis.Params
	defer func() { w.genesis.Params = before }()
	change(&w.genesis.Params)
	return do()
}
