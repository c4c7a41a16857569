package scoring

import (
	"encoding/binary"
	"math"
	"math/rand/v2"
	"runtime"
	"testing"

	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/chain/params"
	"github.com/repute-net/repute/reputation/period"
	"github.com/repute-net/repute/reputation/rule"
	"github.com/repute-net/repute/reputation/score"
)

// BenchmarkColumnsOfAMillion is all of the stage's work but reading the state: a
// million members, with five million vouches from the past year.
func BenchmarkColumnsOfAMillion(b *testing.B) {
	const size, each, year = 1_000_000, 5, 365 * 86_400_000
	account := func(n int) (a identity.Account) {
		binary.BigEndian.PutUint64(a[:], uint64(n)*(math.MaxUint64/size))
		return a
	}
	for b.Loop() {
		random := rand.New(rand.NewPCG(1, 0))
		g := newGatherer(&rule.View{Params: new(params.Standard())}, new(params.StandardRuleset()), year)
		for n := range size {
			g.addPerson(Person{Identity: score.Identity{Account: account(n), Active: year}})
			g.addEvidence(account(n), membership(g.rules))
		}
		for n := range size * each {
			from, to := account(n/each), account((n/each+1+random.IntN(size-1))%size)
			g.Vouches = append(g.Vouches, score.Vouch{From: g.numbers[from], To: g.numbers[to], Context: rule.Context(random.IntN(3)), At: random.Int64N(year)})
		}
		if err := g.fill(b.Context(), period.Columns{}); err != nil {
			b.Fatal(err)
		}
	}
	var memory runtime.MemStats
	runtime.ReadMemStats(&memory)
	b.ReportMetric(float64(memory.Sys)/1e6, "MB-peak")
}
