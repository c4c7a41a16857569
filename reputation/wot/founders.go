package wot

import (
	"github.com/repute-net/repute/chain/params"
	"github.com/repute-net/repute/reputation/rule"
)

// found makes the founders members who certify each other.
func found(c *rule.Change, g *params.Genesis) error {
	founders := make([]*person, len(g.Founders))
	for i, key := range g.Founders {
		p := &person{account: key.Account(), Founder: true, ExpiresAt: c.Block.Time + c.Params.MsValidity*second}
		founders[i] = p
		if err := enrol(c, p); err != nil {
			return err
		}
		if err := p.setMember(c, true); err != nil {
			return err
		}
	}
	for _, pair := range founderPairs(len(founders), c.Params) {
		if err := link(c, founders[pair[0]], founders[pair[1]]); err != nil {
			return err
		}
	}
	for _, p := range founders {
		p.Bar = min(p.Received, c.Params.SigQty)
		if err := p.save(c); err != nil {
			return err
		}
	}
	return nil
}

// founderPairs says who certifies whom. A few founders all certify each other.
// Many form a de Bruijn graph, in which k certifications each reach k^s founders
// in s steps: so they pass the distance rule with few, and keep their stock.
func founderPairs(n int, p *params.Params) (pairs [][2]int) {
	wanted := min(p.SigStock/2, p.WotFounderLinks, params.MaxFounderCertifications/int64(max(n, 1)))
	k := min(n-1, int(min(p.SigStock, max(p.SigQty, wanted))))
	issued, got, linked := make([]int64, n), make([]int, n), map[[2]int]bool{}
	add := func(from, to int) {
		if pair := [2]int{from, to}; from != to && !linked[pair] && issued[from] < p.SigStock {
			linked[pair], pairs = true, append(pairs, pair)
			issued[from]++
			got[to]++
		}
	}
	for i := range n * k {
		add(i/k, i%n)
	}
	// That graph has a few certify themselves; others stand in.
	for to := range n {
		for step := 1; step < n && got[to] < k; step++ {
			add((to+step)%n, to)
		}
	}
	return pairs
}
