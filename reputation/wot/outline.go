package wot

import (
	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/reputation/rule"
)

// OutlineOf is StatusGiven with StockLeft, which takes a read for each
// certification that waits.
func OutlineOf(v *rule.View, a identity.Account, expired int64) (Status, error) {
	s, err := StatusGiven(v, a, expired)
	if err != nil {
		return s, err
	}
	p, _, err := personOf(v, a)
	if err == nil {
		s.StockLeft, err = p.stockLeft(v)
	}
	return s, err
}
