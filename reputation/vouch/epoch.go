package vouch

import (
	"fmt"
	"time"

	"github.com/repute-net/repute/reputation/rule"
)

const epochLayout = "2006-01"

// Epoch is a calendar month in UTC, counted from the year 0.
type Epoch int32

// EpochAt returns the month of a time in Unix milliseconds.
func EpochAt(at int64) Epoch {
	year, month, _ := time.UnixMilli(at).UTC().Date()
	return Epoch(year*12 + int(month) - 1)
}

// String spells it as events do: 2026-12.
func (e Epoch) String() string { return fmt.Sprintf("%04d-%02d", e/12, e%12+1) }

// end returns the first moment of the next month, in Unix milliseconds.
func (e Epoch) end() int64 {
	return time.Date(int(e/12), time.Month(e%12+2), 1, 0, 0, 0, 0, time.UTC).UnixMilli()
}

func parseEpoch(text string) (Epoch, bool) {
	start, err := time.Parse(epochLayout, text)
	e := EpochAt(start.UnixMilli())
	return e, err == nil && e.String() == text
}

// open reports whether a block takes vouches of this epoch. The grace lets in
// one that was signed just before the month ended, or by a clock that is ahead.
// It counts against the budget of the month that it names, so it gains nothing.
func (e Epoch) open(v *rule.View) bool {
	grace := v.Params.VouchGraceSeconds * 1000
	return EpochAt(v.Block.Time-grace) <= e && e <= EpochAt(v.Block.Time+grace)
}
