package daemon

import (
	"context"
	"os"
	"runtime/debug"
	"runtime/metrics"
	"time"

	"github.com/repute-net/repute/node"
	"github.com/repute-net/repute/node/internal/wake"
)

const (
	// usualGrowth is Go's default: the heap doubles between collections.
	usualGrowth = 100
	// A heap above largeHeap is mostly the state tree, which is quick to mark,
	// so it grows by only largeGrowth.
	largeHeap, largeGrowth = 160 << 20, 50
	// catchUpGarbage is how much garbage may gather between collections while
	// the node imports blocks. Doubling a small heap would collect several
	// times a second.
	catchUpGarbage = 256 << 20
	// catchUpBlocks in a row tell catching up from being a moment late, and
	// from a peer's mere claim to be ahead.
	catchUpBlocks = 4
)

// paceCollector trades memory for speed while a small node catches up, and speed
// for memory in a large one, until ctx ends. An owner who sets GOGC keeps that setting.
func paceCollector(ctx context.Context, n *node.Node) {
	if os.Getenv("GOGC") != "" {
		return
	}
	growth, streak, head := usualGrowth, 0, n.Chain().Head().Hash
	set := func(wanted int) {
		if wanted != growth {
			growth = wanted
			debug.SetGCPercent(growth)
		}
	}
	defer set(usualGrowth)
	for range wake.EachHead(ctx, n.Chain().Changed, time.Minute) {
		before := head
		head = n.Chain().Head().Hash
		if streak++; head == before || !n.Syncer().Behind() {
			streak = 0
		}
		set(growthFor(liveHeap(), streak >= catchUpBlocks))
	}
}

// growthFor returns a percentage of the live heap, in coarse steps so that it seldom changes.
func growthFor(live uint64, catchingUp bool) int {
	switch {
	case live > largeHeap:
		return largeGrowth
	case !catchingUp:
		return usualGrowth
	}
	return usualGrowth * int(min(max(catchUpGarbage/max(live, 1), 1), 3))
}

func liveHeap() uint64 {
	sample := []metrics.Sample{{Name: "/gc/heap/live:bytes"}}
	metrics.Read(sample)
	return sample[0].Value.Uint64()
}
