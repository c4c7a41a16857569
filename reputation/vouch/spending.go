package vouch

import (
	"slices"

	"github.com/repute-net/repute/reputation/rule"
)

// spending is what a voucher has used.
type spending struct {
	// Months holds the epochs that were open at its last vouch.
	Months []month `cbor:"1,keyasint,omitempty"`
	// Recent holds the times of its last vouch_flagged_daily vouches, oldest first.
	Recent []int64 `cbor:"2,keyasint,omitempty"`
}

type month struct {
	Epoch Epoch                     `cbor:"1,keyasint"`
	Used  [len(rule.Contexts)]int64 `cbor:"2,keyasint"`
}

func (s *spending) index(e Epoch) int {
	return slices.IndexFunc(s.Months, func(m month) bool { return m.Epoch == e })
}

func (s *spending) used(e Epoch, ctx rule.Context) int64 {
	if i := s.index(e); i >= 0 {
		return s.Months[i].Used[ctx]
	}
	return 0
}

func (s *spending) add(v *rule.View, e Epoch, ctx rule.Context) {
	s.Months = slices.DeleteFunc(s.Months, func(m month) bool { return !m.Epoch.open(v) })
	if s.index(e) < 0 {
		s.Months = append(s.Months, month{Epoch: e})
	}
	s.Months[s.index(e)].Used[ctx]++
	s.Recent = append(s.Recent, v.Block.Time)
	s.Recent = s.Recent[max(int64(len(s.Recent))-v.Params.VouchFlaggedDaily, 0):]
}
