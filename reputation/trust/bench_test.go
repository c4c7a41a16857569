package trust

import (
	"encoding/binary"
	"math/rand/v2"
	"testing"

	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/chain/params"
	"github.com/repute-net/repute/reputation/period"
	"github.com/repute-net/repute/reputation/rule"
	"github.com/repute-net/repute/store"
)

// BenchmarkColumnOfAMillion is all of a table's work but reading the disk.
func BenchmarkColumnOfAMillion(b *testing.B) {
	const size, each = 1_000_000, 10
	account := func(n int) (a identity.Account) {
		binary.BigEndian.PutUint64(a[:], uint64(n+1)*0x9e3779b97f4a7c15)
		return a
	}
	state := store.NewOverlay(store.NewMemory().View())
	c := &rule.Change{View: &rule.View{State: state, Params: new(params.Standard())}, Overlay: state}
	for n := range 10 {
		founder := account(n)
		founders.Put(c, true, founder[:])
	}
	method := Method{
		Revoked: func(identity.Account) bool { return false },
		Charge:  func(*rule.View, []identity.Account) (map[identity.Account]int64, error) { return nil, nil },
		Sources: []Source{func(_ *rule.View, visit func(from, to identity.Account, value int8) (bool, error)) error {
			random := rand.New(rand.NewPCG(1, 0))
			for n := range size * each {
				if more, err := visit(account(n/each), account(random.IntN(size)), int8(random.IntN(12)-1)); !more {
					return err
				}
			}
			return nil
		}},
	}
	b.ReportAllocs()
	for b.Loop() {
		if err := method.Fill(b.Context(), c.View, period.Columns{}); err != nil {
			b.Fatal(err)
		}
	}
}
