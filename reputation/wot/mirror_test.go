package wot_test

import (
	"fmt"
	"math/rand/v2"
	"testing"
	"time"

	"github.com/repute-net/repute/chain/event"
	"github.com/repute-net/repute/chain/forge"
	"github.com/repute-net/repute/reputation/rule"
	"github.com/repute-net/repute/reputation/wot"
)

const crowd = 12

// survey reads all that the graph answers. With no past, a view has no mirror
// to share, and scans the state for each answer.
func survey(shared bool) func(*rule.View) (string, error) {
	return func(v *rule.View) (string, error) {
		if !shared {
			v.Block.Past = nil
		}
		s, err := wot.Summarize(v)
		text := fmt.Sprint(s)
		for n := 1; n <= crowd && err == nil; n++ {
			var d wot.Distance
			d, err = wot.DistanceOf(v, account(n))
			text += fmt.Sprint(d)
		}
		return text, err
	}
}

// stir mines random acts, and tries others that no block takes.
func (w world) stir(random *rand.Rand, blocks int) {
	for range blocks {
		n := 1 + random.IntN(crowd)
		d := certOf(1 + random.IntN(crowd))
		switch random.IntN(12) {
		case 0, 1, 2:
			d = wot.DeclareDraft(fmt.Sprint("person", n))
		case 3:
			d = wot.RenewDraft()
		case 4:
			d = wot.LeaveDraft()
		default:
			n = 1 + random.IntN(n)
		}
		var events []*event.Event
		if time.Sleep(time.Second); w.Try(forge.Key(n), d) == nil {
			events = append(events, w.Sign(forge.Key(n), d))
		}
		w.MineAfter(0, events...)
		if got, want := atHead(w, survey(true)), atHead(w, survey(false)); got != want {
			w.Fatalf("the mirror says %s, and the state %s", got, want)
		}
	}
}

func TestTheMirrorNeverChangesAnAnswer(t *testing.T) {
	for seed, journal := range []string{"wot_journal=4096", "wot_journal=3"} {
		play(t, 5, func(w world) {
			random := rand.New(rand.NewPCG(uint64(seed), 7))
			for n := 6; n <= crowd; n++ {
				w.Register(forge.Key(n))
			}
			for range 8 {
				other := w.fork() // a fresh replay, which checks each state root
				lost := 1 + random.IntN(8)
				w.stir(random, lost)
				other.stir(random, 2*lost+3)
				w.Follow(other.World)
				w.stir(random, 3)
			}
			if s := atHead(w, wot.Summarize); s.Members == 0 {
				w.Errorf("the web died, so little was compared: %+v", s)
			}
			w.fork()
		}, journal, "sigQty=1", "stepMax=3", "sigPeriod=4", "sigValidity=120", "idtyWindow=60")
	}
}
