package reputation

import (
	"github.com/repute-net/repute/chain/event"
	"github.com/repute-net/repute/reputation/rule"
	"github.com/repute-net/repute/store"
)

// Over returns the ledger with another state, and with a table that stands in
// for the period's. It is for a reader that has no blocks to compute one from.
func (l *Ledger) Over(state store.Reader, standIn rule.Table) *Ledger {
	return &Ledger{state: state, params: l.params, block: l.block, standIn: standIn}
}

// Rehearse returns the ledger as an event would leave it, or the rule's refusal.
// It runs no upkeep and checks no nonce, so a block may judge otherwise.
func (r *Rules) Rehearse(l *Ledger, e *event.Event) (*Ledger, error) {
	prepared, err := r.prepare(e)
	if err != nil {
		return nil, err
	}
	overlay := store.NewOverlay(l.state)
	c := &change{Ledger: *l.Over(overlay, l.standIn), overlay: overlay}
	if err := prepared.apply(c); err != nil {
		return nil, err
	}
	return &c.Ledger, nil
}
