package signatures

import (
	"bytes"
	"context"
	"crypto/sha256"
	"log/slog"
	"testing"
	"testing/synctest"
	"time"

	"github.com/repute-net/repute/chain/event"
	"github.com/repute-net/repute/chain/forge"
	"github.com/repute-net/repute/p2p"
	"github.com/repute-net/repute/p2p/simlink"
	"github.com/repute-net/repute/reputation"
	"github.com/repute-net/repute/store"
)

func TestOnlyTheNamedEventIsKeptAndItIsPassedOn(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		must := func(err error) {
			t.Helper()
			if err != nil {
				t.Fatal(err)
			}
		}
		signed := []byte("the signed event")
		id, lost := event.ID(sha256.Sum256(signed)), event.ID{1}
		genesis, link := forge.Genesis(t), simlink.New(simlink.Settings{Latency: 10 * time.Millisecond})
		t.Cleanup(link.Close)
		var keepers [3]*Keeper
		for i := range keepers {
			listen, transport := link.Attach(i)
			host, err := p2p.New(p2p.Config{Network: genesis.ID(), Listen: listen, Transport: transport})
			must(err)
			db, err := store.OpenBackend(store.NewMemory(), genesis.ID())
			must(err)
			t.Cleanup(func() { must(host.Close()); must(db.Close()) })
			keepers[i] = New(Config{
				Chain: forge.Open(t, genesis, reputation.NewRules(genesis)), Host: host, Local: db.Local(), Log: slog.New(slog.DiscardHandler),
				Named: func() ([]event.ID, error) { return []event.ID{lost, id}, nil },
			})
		}
		joiner, liar, earlierJoiner := keepers[0], keepers[1], keepers[2]
		liar.config.Host.Handle(protocol, func(context.Context, p2p.PeerID, []byte) ([]byte, error) { return []byte("another"), nil })
		must(earlierJoiner.config.Local.Put(localKey(id), signed))

		for peer, want := range [][]byte{nil, signed} {
			_, err := joiner.config.Host.Connect(t.Context(), link.Address(peer+1))
			must(err)
			time.Sleep(time.Second)
			if joiner.fill(t.Context()) == nil {
				t.Error("it is content without an event that nobody has")
			}
			stored, err := joiner.config.Local.Get(localKey(id))
			if must(err); !bytes.Equal(stored, want) {
				t.Errorf("with %d peers it keeps %q, want %q", peer+1, stored, want)
			}
		}
	})
}
