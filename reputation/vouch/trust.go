package vouch

import (
	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/reputation/rule"
	"github.com/repute-net/repute/reputation/ruleset"
)

// worth returns the rating that a vouch stands for: vouch_value, halved with
// each half-life that has passed.
func (u Vouch) worth(v *rule.View, halfLife int64) int8 {
	return int8(v.Params.VouchValue >> (max(v.Block.Time-u.At, 0) / halfLife))
}

// Edges is the source of trust that vouches are. A pair has one edge, that of
// its freshest vouch in any context.
func Edges(v *rule.View, visit func(from, to identity.Account, value int8) (bool, error)) error {
	rules, err := ruleset.Active(v)
	if err != nil || v.Params.VouchValue == 0 {
		return err
	}
	var from, to identity.Account
	var best int8
	more := true
	err = Each(v, func(u Vouch) (_ bool, err error) {
		if u.From != from || u.To != to {
			if best > 0 {
				more, err = visit(from, to, best)
			}
			from, to, best = u.From, u.To, 0
		}
		best = max(best, u.worth(v, halfLife(v, rules)))
		return more, err
	})
	if err == nil && more && best > 0 {
		_, err = visit(from, to, best)
	}
	return err
}

// Endorsers visits those whose vouch for an identity can carry trust to it.
func Endorsers(v *rule.View, a identity.Account, visit func(from identity.Account) (bool, error)) error {
	rules, err := ruleset.Active(v)
	if err != nil {
		return err
	}
	faded := 0
	return Received(v, a, func(u Vouch) (bool, error) {
		if u.worth(v, halfLife(v, rules)) > 0 {
			return visit(u.From)
		}
		faded++
		return faded < maxFaded, nil
	})
}

// maxFaded bounds the vouches that Endorsers passes over, as anyone may ask.
const maxFaded = 1000
