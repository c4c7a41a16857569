package wot

import (
	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/reputation/rule"
)

// Expired counts, by receiver, the certifications that have run out but are still
// in its record, as a block removes only so many. It is nearly always empty.
func Expired(v *rule.View) (map[identity.Account]int64, error) {
	counts := map[identity.Account]int64{}
	return counts, expiries.EachDue(v, func(pair []byte) error {
		if len(pair) != 2*accountSize {
			return rule.ErrDamaged
		}
		counts[identity.Account(pair[accountSize:])]++
		return nil
	})
}

// StatusGiven is StatusOf without a scan, for a reader who knows the account's
// count in Expired at the view's time. It leaves out CertifiedUntil and StockLeft.
func StatusGiven(v *rule.View, a identity.Account, expired int64) (Status, error) {
	p, _, err := personOf(v, a)
	if err != nil {
		return Status{}, err
	}
	holds := p.Received - expired
	loss, err := p.overdueHolding(v, func(most int64) (int64, error) { return min(holds, most), nil })
	if err != nil {
		return Status{}, err
	}
	s := p.status(v, loss)
	if s.Standing != Undeclared {
		s.Received, s.Issued = holds, p.Issued
	}
	s.Needed, err = p.needs(v)
	return s, err
}
