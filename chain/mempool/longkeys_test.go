package mempool_test

import (
	"testing"
	"time"

	"github.com/repute-net/repute/chain/event"
	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/chain/mempool"
)

func TestLongKeysHaveAReserveOfTheirOwn(t *testing.T) {
	// An event from an ML-DSA key takes 8 places.
	inWorld(t, mempool.Limits{Events: 1, Bytes: 1 << 20, PerSender: 64, Reserved: 8}, func(w world) {
		flood := w.change("a", 1)
		from := func(seed byte) *event.Event {
			draft := event.Draft{Type: flood.Type, Body: flood.Body}
			e, err := event.Sign(w.chain.Genesis().ID(), identity.FromSeed(identity.MLDSA65, [32]byte{seed}), draft, time.Now(), event.NewNonce())
			w.must(err)
			return e
		}
		w.must(w.add(flood))
		long, short := from(1), w.change("a", 1)
		w.must(w.add(long))
		w.expectRefusal(from(2), mempool.Full)
		w.must(w.add(short))
		w.expectPending(flood, long, short)
	})
}
