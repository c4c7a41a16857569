package score

import (
	"cmp"
	"slices"
	"strings"

	"github.com/repute-net/repute/reputation/rule"
	"github.com/repute-net/repute/reputation/score/fixed"
)

// faded returns what is left now of a value from an earlier time.
func (s *scorer) faded(value, at, halfLifeDays int64) int64 {
	return fixed.Decay(value, s.Now-at, halfLifeDays*s.Day)
}

// addEvidence sets K and A: the sum over issuers of the heaviest from each.
func (s *scorer) addEvidence() {
	for _, personhood := range []bool{true, false} {
		held := slices.DeleteFunc(slices.Clone(s.Evidence), func(e Evidence) bool { return e.Personhood != personhood })
		slices.SortFunc(held, func(a, b Evidence) int {
			if a.Holder != b.Holder {
				return cmp.Compare(a.Holder, b.Holder)
			}
			return cmp.Or(strings.Compare(a.Issuer, b.Issuer), cmp.Compare(b.Weight, a.Weight))
		})
		for _, e := range slices.CompactFunc(held, func(a, b Evidence) bool { return a.Holder == b.Holder && a.Issuer == b.Issuer }) {
			for c := range contexts {
				if f := &s.Scores[e.Holder][c]; personhood {
					f.K = min(f.K+min(e.Weight, one), int64(s.rules.Caps.K))
				} else {
					f.A = min(f.A+min(e.Weight, one), int64(s.rules.Caps.A))
				}
			}
		}
	}
}

// addTime sets T, which reaches its cap at the age of one half-life and halves
// with each half-life of inactivity.
func (s *scorer) addTime() {
	days := s.rules.HalfLives.T
	for i, who := range s.Identities {
		grown := fixed.Share(int64(s.rules.Caps.T), s.Now-who.Since, days*s.Day)
		t := s.faded(grown, max(who.Active, who.Since), days)
		for c := range contexts {
			s.Scores[i][c].T = t
		}
	}
}

// Bears reports whether a mark from one context counts in another. The general
// context shares marks with every other; those share none among themselves.
func Bears(mark, on rule.Context) bool {
	return mark == on || mark == rule.General || on == rule.General
}

// addMarks sets R.
func (s *scorer) addMarks() {
	for _, m := range s.Marks {
		left := s.faded(min(m.Severity, one), m.At, s.rules.HalfLives.R)
		for _, c := range rule.Contexts {
			if f := &s.Scores[m.Who][c]; Bears(m.Context, c) {
				f.R = min(f.R+left, int64(s.rules.Caps.R))
			}
		}
	}
}

// forfeitBonds charges a voucher once for each vouchee who was convicted within
// the window of a vouch. The charge fades as the newest such conviction does.
func (s *scorer) forfeitBonds() {
	convictions := map[uint32][]int64{}
	for _, m := range s.Marks {
		if m.Convicted {
			convictions[m.Who] = append(convictions[m.Who], m.At)
		}
	}
	for _, times := range convictions {
		slices.Sort(times)
	}
	charges := map[[2]uint32]int64{}
	for _, v := range s.Vouches {
		times := convictions[v.To]
		before, _ := slices.BinarySearch(times, v.At+s.rules.Vouch.BondWindowDays*s.Day+1)
		if before > 0 && times[before-1] >= cmp.Or(v.First, v.At) {
			pair := [2]uint32{v.From, v.To}
			charges[pair] = max(charges[pair], s.faded(int64(s.rules.Vouch.BondDecay), times[before-1], s.rules.HalfLives.R))
		}
	}
	// A capped sum is the same in any order of the map.
	for pair, charge := range charges {
		s.Bonds[pair[0]] = min(s.Bonds[pair[0]]+int32(charge), one)
	}
}
