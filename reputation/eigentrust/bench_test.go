package eigentrust

import (
	"runtime"
	"testing"
)

// BenchmarkMillion ranks a million identities with ten million ratings. They
// are random and all positive, the worst case for the cache and for the number
// of steps. peak-MB is all that the process took from the system, graph included.
func BenchmarkMillion(b *testing.B) {
	g := randomGraph(1, 1_000_000, 10, 1)
	for b.Loop() {
		rankWithin(b, g, networkReach)
	}
	var memory runtime.MemStats
	runtime.ReadMemStats(&memory)
	b.ReportMetric(float64(memory.Sys)/1e6, "peak-MB")
}
