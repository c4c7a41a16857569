package reputation_test

import (
	"testing"
	"time"

	"github.com/repute-net/repute/chain/event"
	"github.com/repute-net/repute/chain/forge"
	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/reputation"
	"github.com/repute-net/repute/store"
)

// metered counts the records that are read.
type metered struct {
	store.Reader
	reads int
}

func (m *metered) Get(key []byte) ([]byte, error) {
	m.reads++
	return m.Reader.Get(key)
}

func (m *metered) Scan(prefix, after []byte, visit func(key, value []byte) (bool, error)) error {
	return m.Reader.Scan(prefix, after, func(key, value []byte) (bool, error) {
		m.reads++
		return visit(key, value)
	})
}

func (w *world) candidates(size int, from identity.Account) (list []reputation.Candidate, reads int) {
	w.Helper()
	view := w.chain.View()
	defer view.Close()
	state := &metered{Reader: view.State()}
	list, err := reputation.Read(state, &w.genesis.Params, view.Next(time.Now())).Candidates(stranger.Public().Account(), size, from)
	w.check(err)
	return list, state.reads
}

func TestEveryCandidateOfASmallNetworkIsListed(t *testing.T) {
	inWorld(t, func(w *world) {
		if list, _ := w.candidates(1, identity.Account{}); len(list) != 0 {
			w.Errorf("with nobody present the candidates are %v", list)
		}
		w.challenged()
		w.mine(w.presence(alice, true), w.presence(carol, true))
		list, _ := w.candidates(1, identity.Account{})
		if len(list) != 2 || list[0].Key == bob.Public() || list[1].Key == bob.Public() || list[0].Balance != 100 {
			w.Errorf("the candidates are %v, want Alice and Carol", list)
		}
	})
}

func TestALargeNetworkIsSampledAndNobodyIsLeftOut(t *testing.T) {
	inWorld(t, func(w *world) {
		const size = 4
		chances := map[identity.PublicKey]int{}
		var events []*event.Event
		for i := range 100 {
			k := forge.Key(100 + i)
			events = append(events, w.registration(k, w.chain.Head().Hash, 4), w.presence(k, true))
			chances[k.Public()] = 0
		}
		w.mine(events...)
		w.challenged()
		for start := range chances {
			list, reads := w.candidates(size, start.Account())
			if len(list) != size || reads > 4*size+1 {
				w.Fatalf("got %d candidates from %d reads", len(list), reads)
			}
			for _, c := range list {
				chances[c.Key]++
			}
		}
		if len(chances) != 100 {
			w.Error("an absent or a challenged identity was a candidate")
		}
		for k, times := range chances {
			if times != size {
				w.Errorf("%s was in %d samples, want %d", k, times, size)
			}
		}
	})
}
