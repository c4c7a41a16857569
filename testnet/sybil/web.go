package sybil

import (
	"fmt"
	"slices"
	"time"

	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/chain/params"
	"github.com/repute-net/repute/reputation/wot"
	"github.com/repute-net/repute/reputation/wot/distance"
	"github.com/repute-net/repute/testnet/rulesim"
)

const day = 24 * time.Hour

// actor is an identity, with what the rules last said of it.
type actor struct {
	key    *identity.PrivateKey
	status wot.Status
	// lead is how long before the end of its term it renews.
	lead time.Duration
}

func (a *actor) member() bool { return a.status.Standing == wot.Member }

// web is a world and its actors, who are numbered: the honest, the colluders,
// then the Sybils from the oldest.
type web struct {
	world  *rulesim.World
	actors []actor
	links  []link
	// graph is the attacker's own copy of the web, to try plans on. In a fork it
	// has a spare node after the actors'.
	graph *distance.Graph
}

type link struct{ issuer, receiver uint32 }

func (w *web) fork(p params.Params) (*web, error) {
	world, err := w.world.Fork(p)
	if err != nil {
		return nil, err
	}
	fork := &web{world: world, actors: slices.Clone(w.actors), graph: &distance.Graph{}}
	for n := range fork.actors {
		fork.graph.AddNode()
		if err := fork.refresh(uint32(n)); err != nil {
			return nil, err
		}
	}
	fork.graph.AddNode()
	for _, l := range w.links {
		fork.graph.Link(l.issuer, l.receiver)
	}
	return fork, nil
}

func (w *web) nextBlock() error { return w.world.Advance(time.Millisecond, identity.Account{}) }

func (w *web) refresh(n uint32) (err error) {
	a := &w.actors[n]
	a.status, err = wot.StatusOf(w.world.View(), a.key.Public().Account())
	w.graph.SetMember(n, a.member())
	w.graph.SetJoined(n, a.status.JoinedAt)
	return err
}

// declare makes a candidate with the next number.
func (w *web) declare(lead time.Duration) error {
	n := len(w.actors)
	key := rulesim.Key(n)
	w.actors = append(w.actors, actor{key: key, lead: lead})
	if err := w.world.Register(key); err != nil {
		return err
	}
	return w.world.Do(key, wot.DeclareDraft(fmt.Sprint("n", n)))
}

func (w *web) certify(issuer, receiver uint32) error {
	if err := w.world.Do(w.actors[issuer].key, wot.CertifyDraft(w.actors[receiver].key.Public())); err != nil {
		return err
	}
	w.graph.Link(issuer, receiver)
	return w.refresh(issuer)
}

// nextDay lets a day pass, and the members whose time has come ask to renew.
// Whoever has lost membership stays away.
func (w *web) nextDay() error {
	if err := w.world.Advance(day, identity.Account{}); err != nil {
		return err
	}
	now := w.world.Now().UnixMilli()
	var due []uint32
	for n := range w.actors {
		a := &w.actors[n]
		if !a.status.Asked && (!a.member() || a.status.ExpiresAt-now > a.lead.Milliseconds()) {
			continue
		}
		due = append(due, uint32(n))
		if !a.status.Asked {
			if err := w.world.Do(a.key, wot.RenewDraft()); err != nil {
				return err
			}
		}
	}
	err := w.nextBlock()
	for _, n := range due {
		if err == nil {
			err = w.refresh(n)
		}
	}
	return err
}

func countMembers(actors []actor) (n int) {
	for i := range actors {
		if actors[i].member() {
			n++
		}
	}
	return n
}
