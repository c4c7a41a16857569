package credit

import (
	"errors"
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"
)

// Amount is a number of millionths of a credit, and never negative. As text and
// in JSON it is a string of decimal credits, since JavaScript's numbers would
// round a large one. In CBOR it is the integer.
type Amount int64

const (
	// One is one credit.
	One Amount = 1_000_000
	// Max is the largest amount.
	Max Amount = math.MaxInt64

	decimals = 6
)

// errRange is a result below zero or above Max.
var errRange = errors.New("an amount must be between 0 and " + Max.String() + " credits")

var decimal = regexp.MustCompile(`^([0-9]+)(?:\.([0-9]+))?$`)

// Parse reads decimal credits, such as 12 or 0.25. It never rounds.
func Parse(text string) (Amount, error) {
	parts := decimal.FindStringSubmatch(strings.TrimSpace(text))
	if parts == nil {
		return 0, fmt.Errorf("%.40q is not an amount of credits; write digits with at most one point, such as 12 or 0.25", text)
	}
	fraction := strings.TrimRight(parts[2], "0")
	if len(fraction) > decimals {
		return 0, fmt.Errorf("%.40q is finer than a millionth of a credit; use at most %d decimals", text, decimals)
	}
	millionths, err := strconv.ParseInt(parts[1]+fraction+strings.Repeat("0", decimals-len(fraction)), 10, 64)
	if err != nil {
		return 0, fmt.Errorf("%.40q is too large: %w", text, errRange)
	}
	return Amount(millionths), nil
}

// String returns decimal credits, with no zeros at the end of a fraction.
func (a Amount) String() string {
	if a < 0 {
		return fmt.Sprintf("%d millionths", int64(a))
	}
	return strings.TrimSuffix(strings.TrimRight(fmt.Sprintf("%d.%06d", int64(a/One), int64(a%One)), "0"), ".")
}

// MarshalText returns what String does.
func (a Amount) MarshalText() ([]byte, error) {
	if a < 0 {
		return nil, errRange
	}
	return []byte(a.String()), nil
}

// UnmarshalText accepts only what MarshalText returns, so that an amount in an
// event has one spelling. What a person types goes through Parse.
func (a *Amount) UnmarshalText(text []byte) error {
	parsed, err := Parse(string(text))
	if err != nil {
		return err
	}
	if parsed.String() != string(text) {
		return fmt.Errorf("write the amount %.40q as %q", text, parsed)
	}
	*a = parsed
	return nil
}

// Add returns a+b, and fails for a negative term or a sum above Max.
func (a Amount) Add(b Amount) (Amount, error) {
	if a < 0 || b < 0 || a > Max-b {
		return 0, errRange
	}
	return a + b, nil
}

// sub returns a-b, or errRange.
func (a Amount) sub(b Amount) (Amount, error) {
	if b < 0 || a < b {
		return 0, errRange
	}
	return a - b, nil
}
