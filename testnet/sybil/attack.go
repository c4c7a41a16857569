package sybil

import (
	"context"
	"fmt"
)

const sybilLead = 60 * day

// attack is one mind behind the colluders and all their Sybils. It sees the whole
// web, and spends no certification on a candidate that would fail.
type attack struct {
	*web
	Options
}

func (a *attack) firstSybil() int { return a.Honest + a.Colluders }

func (a *attack) play(ctx context.Context) (run Run, err error) {
	for len(run.Sybils) < a.Days && !run.Capped {
		if err := a.nextDay(); err != nil {
			return run, err
		}
		sybils := countMembers(a.actors[a.firstSybil():])
		for ; sybils < a.Cap && ctx.Err() == nil; sybils++ {
			issuers := a.plan()
			if issuers == nil {
				break
			}
			if err := a.admit(issuers); err != nil {
				return run, err
			}
		}
		if ctx.Err() != nil {
			return run, ctx.Err()
		}
		run.Sybils, run.Capped = append(run.Sybils, sybils), sybils == a.Cap
	}
	run.HonestLeft = countMembers(a.actors[:a.Honest])
	return run, nil
}

// ready lists the actors in a range of numbers who can certify now.
func (a *attack) ready(from, to int) (found []Certifier) {
	now := a.world.Now().UnixMilli()
	for n := from; n < to; n++ {
		if who := (Certifier{uint32(n), &a.actors[n].status}); who.Ready(now) {
			found = append(found, who)
		}
	}
	return found
}

func (a *attack) plan() []uint32 {
	p := Planner{Graph: a.graph, Params: a.world.View().Params, Sentries: a.Sentries}
	return p.Plan(uint32(len(a.actors)), a.ready(a.Honest, a.firstSybil()), a.ready(a.firstSybil(), len(a.actors)))
}

// admit leaves the verdict to the rules: a Sybil counts once they call it a member.
func (a *attack) admit(issuers []uint32) error {
	n := uint32(len(a.actors))
	a.graph.AddNode()
	err := a.declare(sybilLead)
	for _, issuer := range issuers {
		if err == nil {
			err = a.certify(issuer, n)
		}
	}
	if err == nil {
		err = a.nextBlock()
	}
	if err == nil {
		err = a.refresh(n)
	}
	if err == nil && !a.actors[n].member() {
		return fmt.Errorf("the rules kept out a Sybil that the simulation expected to pass: %+v", a.actors[n].status.Setback)
	}
	return err
}
