package sybil

import (
	"context"
	"fmt"
	"slices"

	"github.com/repute-net/repute/reputation/wot/distance"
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

func (a *attack) distanceRule() distance.Rule {
	p := a.world.View().Params
	return distance.Rule{StepMax: int(p.StepMax), XPercent: int(p.XPercent)}
}

// ready lists the actors in a range of numbers who can certify now.
func (a *attack) ready(from, to int) (found []uint32) {
	now := a.world.Now().UnixMilli()
	for n := from; n < to; n++ {
		if who := &a.actors[n]; who.member() && who.status.StockLeft > 0 && who.status.NextTurn <= now {
			found = append(found, uint32(n))
		}
	}
	return found
}

// plan returns certifiers with whom one more Sybil passes, or nil. The colluders
// are nearest to the honest, so their certifications are the scarce ones: it
// uses as few of them as will do, from those with the most left.
func (a *attack) plan() []uint32 {
	rule, needed := a.distanceRule(), int(a.world.View().Params.SigQty)
	colluders, sybils := a.ready(a.Honest, a.firstSybil()), a.ready(a.firstSybil(), len(a.actors))
	slices.SortStableFunc(colluders, func(x, y uint32) int { return int(a.actors[y].status.StockLeft - a.actors[x].status.StockLeft) })
	if a.Sentries {
		y := int64(rule.Requirement(a.graph.Members()))
		slices.SortStableFunc(sybils, func(m, n uint32) int { return int(a.actors[m].status.Issued/y - a.actors[n].status.Issued/y) })
	}
	for spent := max(needed-len(sybils), 0); spent <= min(needed, len(colluders)); spent++ {
		if issuers := slices.Concat(colluders[:spent], sybils[:needed-spent]); a.wouldPass(issuers, rule) {
			return issuers
		}
	}
	return nil
}

// wouldPass tries certifiers on the graph's spare node, which is the next Sybil's.
func (a *attack) wouldPass(issuers []uint32, rule distance.Rule) bool {
	next := uint32(len(a.actors))
	for _, issuer := range issuers {
		a.graph.Link(issuer, next)
	}
	passes := a.graph.Evaluate(next, rule).Passes
	for _, issuer := range issuers {
		a.graph.Unlink(issuer, next)
	}
	return passes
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
