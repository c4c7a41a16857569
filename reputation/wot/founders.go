package wot

import (
	"slices"

	"github.com/repute-net/repute/chain/params"
	"github.com/repute-net/repute/reputation/rule"
	"github.com/repute-net/repute/reputation/wot/distance"
)

// found makes the founders members who certify each other.
func found(c *rule.Change, g *params.Genesis) error {
	offsets := founderOffsets(len(g.Founders), c.Params)
	founders := make([]*person, len(g.Founders))
	for i, key := range g.Founders {
		p := &person{account: key.Account(), Founder: true, ExpiresAt: c.Block.Time + c.Params.MsValidity*second}
		p.Bar, founders[i] = min(int64(len(offsets)), c.Params.SigQty), p
		if err := enrol(c, p); err != nil {
			return err
		}
		if err := p.setMember(c, true); err != nil {
			return err
		}
		// A genesis may be dated 0, which in a record means never.
		p.JoinedAt = max(p.JoinedAt, 1)
	}
	for i, p := range founders {
		for _, offset := range offsets {
			if err := link(c, p, founders[(i+offset)%len(founders)]); err != nil {
				return err
			}
		}
	}
	for _, p := range founders {
		if err := p.save(c); err != nil {
			return err
		}
	}
	return nil
}

// founderOffsets says whom each founder certifies, as places further round the
// list. A few founders all certify each other. Many start with the multiples of
// the powers of Y, since any offset is a sum of stepMax of those: so each passes
// the distance rule, and keeps half its stock.
func founderOffsets(founders int, p *params.Params) (offsets []int) {
	want := min(founders-1, int(min(p.SigStock, max(p.SigQty, min(p.SigStock/2, p.WotFounderLinks)))))
	add := func(offset int) {
		if len(offsets) < want && offset < founders && !slices.Contains(offsets, offset) {
			offsets = append(offsets, offset)
		}
	}
	base := max(distance.Rule{StepMax: int(p.StepMax)}.Requirement(founders), 2)
	for digit := 1; digit < base; digit++ {
		for power := 1; power < founders; power *= base {
			add(digit * power)
		}
	}
	for offset := 1; offset < founders; offset++ {
		add(offset)
	}
	return offsets
}
