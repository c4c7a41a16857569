package wot

import (
	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/chain/params"
	"github.com/repute-net/repute/reputation/rule"
	"github.com/repute-net/repute/reputation/wot/distance"
)

// DistanceRule returns a network's distance rule.
func DistanceRule(p *params.Params) distance.Rule {
	return distance.Rule{StepMax: int(p.StepMax), XPercent: int(p.XPercent), Older: p.WotOlderRule != 0}
}

// Summary is the size of the web. Requirement is Y.
type Summary struct{ Members, Requirement, Sentries int64 }

// Summarize returns the size of the web, as the last block left it.
func Summarize(v *rule.View) (s Summary, err error) {
	r := DistanceRule(v.Params)
	err = mirrorsOf(v).readers.lend(v, func(g *distance.Graph, w web) error {
		s = Summary{w.Members, int64(r.Requirement(int(w.Members))), int64(g.Sentries(r))}
		return nil
	})
	return s, err
}

// Distance says how many of the other sentries reach an identity, and how many must.
type Distance struct {
	Sentries, Reached, Needed int64
	Passes                    bool
	// Senior says that it passes among the senior sentries, and only they are counted.
	Senior bool
	// Steps is the longest path that counted.
	Steps int64
}

// DistanceOf applies the distance rule to any account. It searches the graph.
func DistanceOf(v *rule.View, a identity.Account) (Distance, error) {
	node, err := nodeOf(v, a)
	if err != nil {
		return Distance{}, err
	}
	return mirrorsOf(v).readers.distanceOf(v, node)
}

func nodeOf(v *rule.View, a identity.Account) (uint32, error) {
	p, known, err := personOf(v, a)
	if err != nil || known {
		return p.Node, err
	}
	w, err := webOf(v)
	return w.Nodes, err
}

func (m *mirror) distanceOf(v *rule.View, node uint32) (d Distance, err error) {
	err = m.lend(v, func(g *distance.Graph, _ web) error {
		r := g.EvaluateWithSeniors(node, DistanceRule(v.Params), int(v.Params.WotSeniorPercent))
		d = Distance{int64(r.Sentries), int64(r.Reached), (int64(r.Sentries)*v.Params.XPercent + 99) / 100, r.Passes, r.Senior, v.Params.StepMax}
		if r.Nearer {
			d.Steps--
		}
		return nil
	})
	return d, err
}

// Helper is a member who could certify an identity.
type Helper struct {
	Account identity.Account
	// Gain is how many more sentries would reach the identity.
	Gain int64
}

// Helpers returns up to limit members whose certification would help an identity
// most. Each is mature, has stock left, and has not certified it or promised to.
func Helpers(v *rule.View, a identity.Account, limit int) (list []Helper, err error) {
	node, err := nodeOf(v, a)
	if err != nil {
		return nil, err
	}
	err = mirrorsOf(v).readers.lend(v, func(g *distance.Graph, _ web) (failed error) {
		best := g.Helpers(node, DistanceRule(v.Params), limit, func(n uint32) (able bool) {
			if failed == nil {
				able, failed = couldCertify(v, n, a)
			}
			return able
		})
		for _, h := range best {
			account, err := accountOf(v, h.Node)
			if err != nil {
				return err
			}
			list = append(list, Helper{account, int64(h.Gain)})
		}
		return failed
	})
	return list, err
}

func couldCertify(v *rule.View, node uint32, to identity.Account) (bool, error) {
	a, err := accountOf(v, node)
	if err != nil {
		return false, err
	}
	if member, err := IsMember(v, a); err != nil || !member {
		return false, err
	}
	if _, waits, err := promised.Get(v, to[:], a[:]); err != nil || waits {
		return false, err
	}
	if h, err := v.Holder(a); err != nil || v.Block.Height < h.MatureAt {
		return false, err
	}
	p, _, err := personOf(v, a)
	if err != nil {
		return false, err
	}
	left, err := p.stockLeft(v)
	return left > 0, err
}
