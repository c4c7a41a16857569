package wot

import (
	"encoding/binary"
	"math/rand/v2"
	"testing"
	"time"

	"github.com/repute-net/repute/chain"
	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/chain/params"
	"github.com/repute-net/repute/reputation/rule"
	"github.com/repute-net/repute/store"
)

// BenchmarkUpkeepWithAnEvaluation runs a block's upkeep on a state in memory, in
// which a member has asked to renew. The first block also builds the mirror.
func BenchmarkUpkeepWithAnEvaluation(b *testing.B) {
	const size, each = 50_000, 12
	state := store.NewOverlay(store.NewMemory().View())
	block := &chain.BlockContext{Height: 1, Time: second, Past: chain.NewPast(nil)}
	c := &rule.Change{View: &rule.View{State: state, Params: new(params.Standard()), Block: block}, Overlay: state}
	must := func(err error) {
		if err != nil {
			b.Fatal(err)
		}
	}
	members := make([]*person, size)
	for n := range members {
		var a identity.Account
		binary.BigEndian.PutUint32(a[:], uint32(n))
		members[n] = &person{account: a, Member: true, JoinedAt: 1, ExpiresAt: c.Params.MsValidity * second}
		must(enrol(c, members[n]))
		must(record(c, edit{On: true, From: uint32(n), To: uint32(n)}))
	}
	random := rand.New(rand.NewPCG(1, 0))
	for n := range size * each {
		must(link(c, members[n/each], members[(n/each+1+random.IntN(size-1))%size]))
	}
	for _, p := range members {
		must(p.save(c))
	}
	must(update(c, members[0].account, func(p *person) error { return renew(c, p, nil) }))
	mark, start := state.Mark(), time.Now()
	must(upkeep(c))
	first := time.Since(start)
	for b.Loop() {
		state.Rollback(mark)
		must(upkeep(c))
	}
	if s, err := StatusOf(c.View, members[0].account); err != nil || s.Asked {
		b.Fatalf("the renewal was not granted: %+v (%v)", s, err)
	}
	b.ReportMetric(first.Seconds(), "s/first-block")
}
