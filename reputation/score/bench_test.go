package score_test

import (
	"math/rand/v2"
	"runtime"
	"testing"

	"github.com/repute-net/repute/reputation/rule"
	"github.com/repute-net/repute/reputation/score"
)

// BenchmarkMillion scores a million identities with five million vouches, which
// all count. Their ends are random, the worst case for the cache, except that
// one in ten goes to one of a thousand hubs. All are of one context and fortnight,
// so the detections have much to search. peak-MB is all that the process took from
// the system, input included.
func BenchmarkMillion(b *testing.B) { benchmark(b, 1_000_000, 5) }

// BenchmarkCrowded fills every circle and window, so each search goes to its bound.
func BenchmarkCrowded(b *testing.B) { benchmark(b, 10_000, 50) }

func benchmark(b *testing.B, n, vouchesEach uint32) {
	random, in := rand.New(rand.NewPCG(1, 0)), people(int(n), int(n))
	in.Vouches = make([]score.Vouch, 0, n*vouchesEach)
	for len(in.Vouches) < cap(in.Vouches) {
		v := score.Vouch{From: random.Uint32N(n), To: random.Uint32N(n), At: now - random.Int64N(14*day)}
		if random.IntN(10) == 0 {
			v.To %= 1000
		}
		if v.From != v.To {
			in.Vouches = append(in.Vouches, v)
		}
	}
	for i := range n {
		in.Identities[i].Since, in.Identities[i].Active = now-random.Int64N(900*day), now-random.Int64N(90*day)
		in.Evidence[i].Weight = 200_000 + random.Int64N(800_000)
		if i%100 == 0 {
			in.Marks = append(in.Marks, score.Mark{Who: i, Convicted: true, At: now - day, Severity: rule.One})
		}
	}
	for b.Loop() {
		compute(b, standard(), in)
	}
	var memory runtime.MemStats
	runtime.ReadMemStats(&memory)
	b.ReportMetric(float64(memory.Sys)/1e6, "peak-MB")
}
