package params

import (
	"fmt"
	"math/big"
	"regexp"
	"strings"
)

// Decimal is a number of millionths. JSON writes it as people do, 0.4 for
// 400,000, and it never passes through a float.
type Decimal int64

// The lengths keep a hostile exponent from costing memory.
var decimalSyntax = regexp.MustCompile(`^-?[0-9]{1,12}(\.[0-9]{1,24})?([eE][-+]?[0-9]{1,2})?$`)

// ParseDecimal reads a number such as 0.25. It never rounds.
func ParseDecimal(text string) (Decimal, error) {
	if !decimalSyntax.MatchString(text) {
		return 0, fmt.Errorf("%.40s is not a number; write digits with at most one point and no quotes, such as 0.25", printable(text))
	}
	value, _ := new(big.Rat).SetString(text) // the syntax is a subset of Rat's
	if value.Mul(value, big.NewRat(million, 1)); !value.IsInt() {
		return 0, fmt.Errorf("%s is finer than a millionth; use at most 6 decimals", text)
	}
	if !value.Num().IsInt64() {
		return 0, fmt.Errorf("%s is too large", text)
	}
	return Decimal(value.Num().Int64()), nil
}

// String returns the shortest exact spelling.
func (d Decimal) String() string {
	return strings.TrimSuffix(strings.TrimRight(big.NewRat(int64(d), million).FloatString(6), "0"), ".")
}

// MarshalJSON writes a JSON number.
func (d Decimal) MarshalJSON() ([]byte, error) { return []byte(d.String()), nil }

// UnmarshalJSON reads a JSON number.
func (d *Decimal) UnmarshalJSON(raw []byte) (err error) {
	*d, err = ParseDecimal(string(raw))
	return err
}

// printable keeps a stranger's text from steering a terminal.
func printable(text string) string {
	return strings.Map(func(r rune) rune {
		if r < ' ' || r > '~' {
			return '?'
		}
		return r
	}, text)
}
