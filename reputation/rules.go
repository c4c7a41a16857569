// Package reputation is the state machine: what each event does to an
// identity. Every rule is a pure function of the state, the event and the
// block, so that all nodes reach the same root. The rules of registration and
// balance are here; each further kind of evidence has a package below.
package reputation

import (
	"github.com/repute-net/repute/chain"
	"github.com/repute-net/repute/chain/event"
	"github.com/repute-net/repute/chain/params"
	"github.com/repute-net/repute/chain/refusal"
	"github.com/repute-net/repute/reputation/custody"
	"github.com/repute-net/repute/reputation/rule"
	"github.com/repute-net/repute/store"
)

// Rules applies the event table on one network.
type Rules struct {
	genesis *params.Genesis
}

// NewRules returns the rules of a network.
func NewRules(g *params.Genesis) *Rules { return &Rules{genesis: g} }

// Genesis registers the founders, and lets each feature start from them.
func (r *Rules) Genesis(state *store.Overlay) error {
	c := newChange(state, &r.genesis.Params, &chain.BlockContext{Time: r.genesis.Time})
	c.putTotals(&totals{})
	for _, founder := range r.genesis.Founders {
		if err := c.Admit(founder); err != nil {
			return err
		}
	}
	for _, f := range features {
		if f.Genesis == nil {
			continue
		}
		if err := f.Genesis(c.shared(), r.genesis); err != nil {
			return err
		}
	}
	return nil
}

// BeginBlock takes ended leases off the list of present identities, and gives
// each feature its upkeep.
func (r *Rules) BeginBlock(state *store.Overlay, block *chain.BlockContext) error {
	c := newChange(state, &r.genesis.Params, block)
	err := c.sweepLeases()
	for _, f := range features {
		if err == nil && f.Upkeep != nil {
			err = f.Upkeep(c.shared())
		}
	}
	return err
}

// Prepare checks an event against its row of the table.
func (r *Rules) Prepare(e *event.Event) (chain.Action, error) {
	prepared, err := r.prepare(e)
	if err != nil {
		return nil, err
	}
	return prepared, nil
}

func (r *Rules) prepare(e *event.Event) (*action, error) {
	k, known := kinds[e.Type]
	if !known {
		return nil, refusal.New(event.Malformed, "there is no event of type %q", e.Type)
	}
	for _, field := range [...]struct {
		name  string
		need  rule.Need
		given bool
	}{{"to", k.To, !e.To.IsZero()}, {"ctx", k.Ctx, e.Ctx != ""}, {"epoch", k.Epoch, e.Epoch != ""}, {"payloadCID", k.Payload, e.PayloadCID != ""}} {
		if field.need == rule.Required && !field.given {
			return nil, refusal.New(event.Malformed, "an event of type %s needs the field %s", e.Type, field.name)
		}
		if field.need == rule.Absent && field.given {
			return nil, refusal.New(event.Malformed, "an event of type %s has no field %s", e.Type, field.name)
		}
	}
	apply, err := k.prepare(r.genesis, e)
	if err != nil {
		return nil, err
	}
	return &action{params: &r.genesis.Params, topic: k.topic, apply: apply}, nil
}

// step is an event with its stateless checks behind it.
type step func(*change) error

// guarded puts the checks that a feature's row asks for ahead of its rule.
func guarded(k rule.Kind) func(*params.Genesis, *event.Event) (step, error) {
	return func(g *params.Genesis, e *event.Event) (step, error) {
		apply, err := k.Prepare(g, e)
		return func(c *change) error {
			shared := c.shared()
			if k.Signer == rule.Anyone {
				return apply(shared, nil)
			}
			from, err := c.Resolve(e.From)
			if err == nil {
				err = from.Permit(k.Signer)
			}
			if err == nil && k.Mature {
				err = shared.RequireMature(from)
			}
			if err == nil && k.HighValue {
				err = custody.Authorize(shared, from, e)
			}
			if err != nil {
				return err
			}
			return apply(shared, from)
		}, err
	}
}

type action struct {
	params *params.Params
	topic  string
	apply  step
}

func (a *action) Topic() string { return a.topic }

func (a *action) Apply(state *store.Overlay, block *chain.BlockContext) error {
	return a.apply(newChange(state, a.params, block))
}
