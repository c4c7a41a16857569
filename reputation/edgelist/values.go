package edgelist

import (
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"
	"time"

	"golang.org/x/text/width"

	"github.com/repute-net/repute/reputation/eigentrust"
)

var (
	numberSpelling = strings.NewReplacer("−", "-", "–", "-", "‐", "-", "‑", "-", ",", ".")
	grouped        = regexp.MustCompile(`^\d{1,3}(?:([,. '’\x{a0}\x{202f}])\d{3}){2,}([.,]\d+)?$`)
	// someDate is a date in any language and order.
	someDate = regexp.MustCompile(`^\D*\d+\D+\d+`)

	timeLayouts = []string{
		time.RFC3339, "2006-1-2T15:04:05", "2006-1-2T15:04:05Z0700", "2006-1-2T15:04", "2006-1-2",
		"2006-1-2 15:04:05", "2006-1-2 15:04:05Z07:00", "2006-1-2 15:04:05Z07", "2006-1-2 15:04:05 Z0700", "2006-1-2 15:04:05 UTC", "2006-1-2 15:04",
		"2006/1/2 15:04:05", "2006/1/2 15:04", "2006/1/2", "2 Jan 2006 15:04:05", "2 Jan 2006", time.RFC1123Z,
	}
)

func parseNumber(cell string) (float64, bool) {
	// ParseFloat also reads "inf", "nan" and hexadecimal, which are names here.
	if cell == "" || strings.ContainsAny(cell, "nNxX_") {
		return 0, false
	}
	number, err := strconv.ParseFloat(cell, 64)
	if err != nil {
		number, err = strconv.ParseFloat(numberSpelling.Replace(width.Narrow.String(cell)), 64)
	}
	return number, err == nil
}

func isNumber(cell string) bool {
	_, ok := parseNumber(cell)
	return ok
}

func parseRating(cell string) (int8, error) {
	if cell == "" {
		return 1, nil
	}
	number, ok := parseNumber(cell)
	if !ok || number != math.Trunc(number) || math.Abs(number) > eigentrust.MaxRating {
		return 0, fmt.Errorf("the rating %.40q is not a whole number from -%d to %[2]d", cell, eigentrust.MaxRating)
	}
	return int8(number), nil
}

// parseTime returns Unix seconds, or -Inf for no time. A date such as 01/02/2024
// has two readings and gives NaN; that matters only if its pair is repeated.
func parseTime(cell string) (float64, error) {
	if cell == "" {
		return math.Inf(-1), nil
	}
	if number, ok := parseNumber(cell); ok {
		return number, nil
	}
	for _, layout := range timeLayouts {
		if at, err := time.Parse(layout, cell); err == nil {
			return float64(at.UnixMicro()) / 1e6, nil
		}
	}
	if match := grouped.FindStringSubmatch(cell); match != nil {
		if number, ok := parseNumber(strings.ReplaceAll(strings.TrimSuffix(cell, match[2]), match[1], "") + match[2]); ok {
			return number, nil
		}
	}
	if someDate.MatchString(cell) {
		return math.NaN(), nil
	}
	return 0, fmt.Errorf("the time %.40q is neither a number nor a date such as 2024-01-31", cell)
}

func parseMember(cell string) (bool, error) {
	switch strings.ToLower(cell) {
	case "true", "yes", "y", "t":
		return true, nil
	case "false", "no", "n", "f":
		return false, nil
	}
	if number, ok := parseNumber(cell); ok && (number == 0 || number == 1) {
		return number == 1, nil
	}
	return false, fmt.Errorf("member is %.40q; it must be 1 or 0, true or false, yes or no", cell)
}
