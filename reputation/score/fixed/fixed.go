// Package fixed has the logarithm, root and decay that rules need, in integers,
// so that every machine gets the same digits. Fractions are millionths.
package fixed

import "math/bits"

// One is 1 in millionths.
const One = 1_000_000

// Inside the package a fraction has 62 binary places.
const (
	places = 62
	unit   = 1 << places
	ln2    = 0x2c5c85fdf473de6b
)

func times(a, b uint64) uint64 {
	hi, lo := bits.Mul64(a, b)
	return hi<<(64-places) | lo>>places
}

// ratio returns a/b as a binary fraction. It needs a < 4b.
func ratio(a, b uint64) uint64 {
	q, _ := bits.Div64(a>>(64-places), a<<places, b)
	return q
}

// Mul multiplies by a fraction and rounds towards zero. a x b must fit an int64.
func Mul(a, b int64) int64 { return a * b / One }

// Share returns value x part/whole, rounded down, with part held between 0 and
// whole. The value must not be negative, and whole must be above zero.
func Share(value, part, whole int64) int64 {
	hi, lo := bits.Mul64(uint64(value), uint64(min(max(part, 0), whole)))
	q, _ := bits.Div64(hi, lo, uint64(whole))
	return int64(q)
}

// Decay returns value x 2^(-age/halfLife), rounded to the nearest. An age below
// zero counts as zero, and a half-life of zero or less means no decay. The value
// must not be negative.
func Decay(value, age, halfLife int64) int64 {
	if age <= 0 || halfLife <= 0 {
		return value
	}
	halvings := age / halfLife
	if halvings >= places {
		return 0
	}
	// e^-x by Horner's rule. With x < ln 2, the first term left out is below 2^-50.
	x, left := times(ratio(uint64(age%halfLife), uint64(halfLife)), ln2), uint64(unit)
	for n := uint64(15); n > 0; n-- {
		left = unit - times(x, left)/n
	}
	return int64((times(uint64(value)*2, left)>>halvings + 1) / 2)
}

// TimesLn returns the factor times the natural logarithm of x, rounded down only
// once. Below One it returns 0. The factor must be between 0 and 2^56.
func TimesLn(factor, x int64) int64 {
	if x <= One {
		return 0
	}
	doublings := bits.Len64(uint64(x/One)) - 1
	base := uint64(One) << doublings
	// ln(x/base) = 2 atanh(z), and z < 1/3.
	z := ratio(uint64(x)-base, uint64(x)+base)
	var rest uint64
	for n, power, square := uint64(1), z, times(z, z); power > 0; n, power = n+2, times(power, square) {
		rest += 2 * power / n
	}
	const spare = 6 // bits for the whole part, which is below 64
	return int64(times(uint64(factor)<<spare, uint64(doublings)*(ln2>>spare)+rest>>spare))
}

// Root returns the square root of a whole number, rounded down, and so turns a
// product of two fractions into millionths. Below zero it returns 0.
func Root(n int64) int64 {
	if n <= 0 {
		return 0
	}
	// Newton's method descends to the root from any start above it.
	root := int64(1) << ((bits.Len64(uint64(n)) + 1) / 2)
	for {
		next := (root + n/root) / 2
		if next >= root {
			return root
		}
		root = next
	}
}
