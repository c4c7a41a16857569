package daemon

import "testing"

func TestCatchingUpGivesOnlyASmallHeapMoreRoom(t *testing.T) {
	for live, want := range map[uint64]int{0: 300, 30 << 20: 300, 80 << 20: 300, 128 << 20: 200, 129 << 20: 100, 1 << 30: 100} {
		if got := growthFor(live); got != want {
			t.Errorf("a live heap of %d MiB may grow by %d%%, want %d%%", live>>20, got, want)
		}
	}
}
