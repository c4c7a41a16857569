package sybil

import (
	"slices"

	"github.com/repute-net/repute/chain/params"
	"github.com/repute-net/repute/reputation/wot"
	"github.com/repute-net/repute/reputation/wot/distance"
)

// Certifier is an identity of the attacker's, by its number in the graph.
type Certifier struct {
	Node   uint32
	Status *wot.Status
}

// Ready reports whether it can certify at a time, in Unix milliseconds.
func (c Certifier) Ready(now int64) bool {
	return c.Status.Standing == wot.Member && c.Status.StockLeft > 0 && c.Status.NextTurn <= now
}

// Planner chooses who certifies each Sybil, on its own copy of the whole web.
type Planner struct {
	Graph  *distance.Graph
	Params *params.Params
	// Sentries has the Sybils take turns, so that many become sentries.
	Sentries bool
}

// Plan returns certifiers with whom the node next passes, or nil. The colluders
// are nearest to the honest, so their certifications are the scarce ones: it uses
// as few of them as will do, from those with the most left. It reorders both
// lists, which hold those who are ready, and leaves the graph as it was.
func (p Planner) Plan(next uint32, colluders, sybils []Certifier) []uint32 {
	needed := int(p.Params.SigQty)
	slices.SortStableFunc(colluders, func(x, y Certifier) int { return int(y.Status.StockLeft - x.Status.StockLeft) })
	if p.Sentries {
		y := int64(wot.DistanceRule(p.Params).Requirement(p.Graph.Members()))
		slices.SortStableFunc(sybils, func(m, n Certifier) int { return int(m.Status.Issued/y - n.Status.Issued/y) })
	}
	for spent := max(needed-len(sybils), 0); spent <= min(needed, len(colluders)); spent++ {
		var issuers []uint32
		for _, c := range slices.Concat(colluders[:spent], sybils[:needed-spent]) {
			issuers = append(issuers, c.Node)
		}
		if p.wouldPass(next, issuers) {
			return issuers
		}
	}
	return nil
}

func (p Planner) wouldPass(next uint32, issuers []uint32) bool {
	for _, issuer := range issuers {
		p.Graph.Link(issuer, next)
	}
	passes := p.Graph.EvaluateWithSeniors(next, wot.DistanceRule(p.Params), int(p.Params.WotSeniorPercent)).Passes
	for _, issuer := range issuers {
		p.Graph.Unlink(issuer, next)
	}
	return passes
}
