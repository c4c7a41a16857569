package distance

import (
	"context"
	"errors"
	"math"
	"testing"
)

func TestRequirementIsExactAtEachPower(t *testing.T) {
	for _, c := range [][3]int{
		{0, 5, 0}, {1, 5, 1}, {2, 5, 2}, {32, 5, 2}, {33, 5, 3}, {59, 5, 3}, {3125, 5, 5}, {3126, 5, 6},
		{100_000, 5, 10}, {100_001, 5, 11}, {1_000_000, 5, 16}, {7, 1, 7},
		{math.MaxInt, 1, math.MaxInt}, {math.MaxInt, math.MaxInt, 2},
	} {
		if got := (Rule{StepMax: c[1]}).Requirement(c[0]); got != c[2] {
			t.Errorf("%d members, %d steps: %d; want %d", c[0], c[1], got, c[2])
		}
	}
}

func TestARowOfTheOlderTableHoldsUntilTheNext(t *testing.T) {
	for members, want := range map[int]int{
		1: 2, 10: 2, 99: 2, 100: 4, 999: 4, 1000: 6, 9999: 6, 10_000: 8,
		99_999: 8, 100_000: 12, 999_999: 12, 1_000_000: 20, math.MaxInt: 20,
	} {
		if got := (Rule{StepMax: 5, Older: true}).Requirement(members); got != want {
			t.Errorf("%d members: %d; want %d", members, got, want)
		}
	}
}

func TestThePercentageIsNotRoundedInTheCandidatesFavour(t *testing.T) {
	for _, c := range [][3]int{{80, 5, 4}, {80, 6, 5}, {80, 48, 39}, {7, 100, 7}, {100, 3, 3}, {1, 1, 1}, {80, 0, 0}} {
		if r := (Rule{XPercent: c[0]}); !r.judge(c[1], c[2]).Passes || r.judge(c[1], c[2]-1).Passes {
			t.Errorf("%d%% of %d should take exactly %d", c[0], c[1], c[2])
		}
	}
}

func TestEvaluateAllStopsWhenCancelled(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := randomGraph(100, 700, 1).EvaluateAll(ctx, g1); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}
