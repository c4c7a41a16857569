package wot

import (
	"context"

	"github.com/repute-net/repute/chain"
	"github.com/repute-net/repute/reputation/rule"
	"github.com/repute-net/repute/reputation/wot/distance"
	"github.com/repute-net/repute/store"
)

// mirrors keeps the rules' graph apart from the one that answers questions.
// Anyone may ask, a search can take seconds, and a block must not wait for it.
type mirrors struct{ rules, readers mirror }

func mirrorsOf(v *rule.View) *mirrors {
	if v.Block.Past == nil {
		return &mirrors{}
	}
	return chain.Cache(v.Block.Past, func(*store.Local) *mirrors { return &mirrors{} })
}

// lend hands use a view's graph. Its node w.Nodes is nobody, and has no links.
func (m *mirror) lend(v *rule.View, use func(g *distance.Graph, w web) error) error {
	w, err := webOf(v)
	if err != nil {
		return err
	}
	m.Lock()
	defer m.Unlock()
	reached, err := m.step(v, w)
	if err == nil && !reached {
		err = m.rebuild(context.Background(), v, w)
	}
	if err != nil {
		return err
	}
	return use(m.graph, w)
}

func keepUp(v *rule.View) error {
	both := mirrorsOf(v)
	if err := both.rules.catchUp(v); err != nil {
		return err
	}
	return both.readers.catchUp(v)
}

// Warm builds the graph that the rules search, so that no block has to.
func Warm(ctx context.Context, v *rule.View) error {
	w, err := webOf(v)
	if err != nil {
		return err
	}
	m := &mirrorsOf(v).rules
	m.Lock()
	defer m.Unlock()
	if m.graph != nil {
		return nil
	}
	return m.rebuild(ctx, v, w)
}
