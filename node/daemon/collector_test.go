package daemon

import "testing"

func TestASmallHeapGetsMoreRoomToCatchUpAndALargeOneLess(t *testing.T) {
	// The percentages are for an idle node, and for one that catches up.
	for live, want := range map[uint64][2]int{
		0: {100, 300}, 80 << 20: {100, 300}, 128 << 20: {100, 200}, 129 << 20: {100, 100}, 161 << 20: {50, 50}, 1 << 30: {50, 50},
	} {
		if got := [2]int{growthFor(live, false), growthFor(live, true)}; got != want {
			t.Errorf("a live heap of %d MiB may grow by %v percent, want %v", live>>20, got, want)
		}
	}
}
