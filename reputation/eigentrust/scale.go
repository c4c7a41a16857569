package eigentrust

import "slices"

// unit is the standing that counts as 1 before scale bends it: the part of a
// trusted identity's pre-trust that stands behind one +10. So a trusted +10 is
// worth the same on a network of three as on one of a million.
//
// Only the ratings that the trusted give enter into it. Of those who rate, it
// takes the median, so that a minority can't set it.
func (w *web) unit() int64 {
	var divisors []int64
	for i, trusted := range w.trusted {
		if trusted && w.spent[i] > 0 {
			divisors = append(divisors, w.divisor(i))
		}
	}
	if len(divisors) == 0 {
		return w.seed
	}
	slices.Sort(divisors)
	return max(1, mulDiv(w.seed, MaxRating, max(divisors[len(divisors)/2], MaxRating)))
}

// scale maps x = amount/unit onto 0..1: x itself up to a half, then 1 - 1/(4x).
//
// It is never above x. A logarithm or a root would be, near 0, and a crowd
// could then multiply its total just by splitting. The bend keeps the order of
// the best, whom a plain cap would tie.
func scale(amount, unit int64) uint32 {
	if amount <= unit/2 {
		return uint32(mulDiv(amount, One, unit))
	}
	return uint32(One - 1 - mulDiv(unit, One/4, amount+1))
}
