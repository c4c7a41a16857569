package main

import (
	"errors"
	"testing"
	"time"
)

func TestADurationMayHaveDays(t *testing.T) {
	for text, want := range map[string]time.Duration{
		"2d": 48 * time.Hour, "1d12h": 36 * time.Hour, "1.5d": 36 * time.Hour, "0d30m": 30 * time.Minute,
		"1h30m": 90 * time.Minute, "1ns": 1, "106751d": 106751 * 24 * time.Hour,
	} {
		var d, again duration
		if err := errors.Join(d.Set(text), again.Set(d.String())); err != nil || time.Duration(d) != want || again != d {
			t.Errorf("%s: got %s, then %s (%v)", text, &d, &again, err)
		}
	}
	for _, text := range []string{"", "d", "2", "2w", "2 days", "0d", "0", "-1d", "-1h", "1d-1h", "1d12", "12h1d", "1d1d", "1..5d", "106752d", "106751d24h"} {
		if err := new(duration).Set(text); !errors.Is(err, errDuration) {
			t.Errorf("%q: got %v", text, err)
		}
	}
}
