// Package ruletest plays events through the real chain and rules, in virtual time.
package ruletest

import (
	"context"
	"math"
	"testing"
	"testing/synctest"
	"time"

	"github.com/repute-net/repute/chain"
	"github.com/repute-net/repute/chain/event"
	"github.com/repute-net/repute/chain/forge"
	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/chain/params"
	"github.com/repute-net/repute/chain/refusal"
	"github.com/repute-net/repute/pow"
	"github.com/repute-net/repute/reputation"
	"github.com/repute-net/repute/reputation/rule"
)

// World is one node's chain. Its clock is testing/synctest's.
type World struct {
	*testing.T
	Genesis *params.Genesis
	Chain   *chain.Chain
}

// Play runs a test on the fast preset with trivial work, changed by each
// NAME=VALUE. The founders are forge.Key(1) to forge.Key(founders).
func Play(t *testing.T, founders int, play func(*World), set ...string) {
	t.Helper()
	synctest.Test(t, func(t *testing.T) {
		var keys []identity.PublicKey
		for n := range founders {
			keys = append(keys, forge.Key(n+1).Public())
		}
		g, err := params.New(forge.Genesis(t, set...).Params, keys, time.Now())
		if err != nil {
			t.Fatal(err)
		}
		play(Open(t, g))
	})
}

// Open returns a world at a genesis. Call it inside synctest.Test.
func Open(t *testing.T, g *params.Genesis) *World {
	t.Helper()
	return &World{T: t, Genesis: g, Chain: forge.Open(t, g, reputation.NewRules(g))}
}

// Must ends the test on an error.
func (w *World) Must(err error) {
	w.Helper()
	if err != nil {
		w.Fatal(err)
	}
}

// Sign makes an event, dated now.
func (w *World) Sign(key *identity.PrivateKey, d event.Draft) *event.Event {
	w.Helper()
	e, err := event.Sign(w.Genesis.ID(), key, d, time.Now(), event.NewNonce())
	w.Must(err)
	return e
}

// Mine confirms events in one block, a block interval from now.
func (w *World) Mine(events ...*event.Event) *chain.Block {
	w.Helper()
	return w.MineAfter(w.Genesis.Params.BlockInterval(), events...)
}

// MineAfter confirms events in one block, d from now.
func (w *World) MineAfter(d time.Duration, events ...*event.Event) *chain.Block {
	w.Helper()
	time.Sleep(d)
	return forge.Mine(w.T, w.Chain, time.Now(), events...)
}

// Do signs and confirms one event.
func (w *World) Do(key *identity.PrivateKey, d event.Draft) *event.Event {
	w.Helper()
	e := w.Sign(key, d)
	w.Mine(e)
	return e
}

// Pass mines empty blocks.
func (w *World) Pass(blocks int64) {
	w.Helper()
	for range blocks {
		w.Mine()
	}
}

// Register registers keys by work, in one block.
func (w *World) Register(keys ...*identity.PrivateKey) {
	w.Helper()
	var events []*event.Event
	seed := w.Chain.Head().Hash
	for _, key := range keys {
		nonce, _ := pow.Search(reputation.RegistrationInput(key.Public(), seed), pow.ForBits(int(w.Genesis.Params.RegistrationBits)+2), 0, math.MaxUint64)
		events = append(events, w.Sign(key, reputation.RegisterDraft(seed, pow.Nonce(nonce))))
	}
	w.Mine(events...)
}

// Try returns what a block made now would say to an event, and changes nothing.
func (w *World) Try(key *identity.PrivateKey, d event.Draft) error {
	w.Helper()
	checked, err := w.Chain.Check(w.Sign(key, d).Bytes())
	if err != nil {
		return err
	}
	view := w.Chain.View()
	defer view.Close()
	trial, err := view.Try(time.Now())
	w.Must(err)
	return trial.Apply(checked)
}

// Refuses checks that a block made now would refuse an event with a code.
func (w *World) Refuses(want refusal.Code, key *identity.PrivateKey, d event.Draft) {
	w.Helper()
	if err := w.Try(key, d); refusal.CodeOf(err) != want {
		w.Errorf("%s: got code %q (%v), want %q", d.Type, refusal.CodeOf(err), err, want)
	}
}

// Ledger reads the confirmed state as of now, and ends the test on an error.
func (w *World) Ledger(read func(*reputation.Ledger) error) {
	w.Helper()
	view := w.Chain.View()
	defer view.Close()
	w.Must(read(reputation.Read(view.State(), &w.Genesis.Params, view.Next(time.Now()))))
}

// Read returns what a feature's reader finds in the confirmed state.
func Read[T any](w *World, read func(*rule.View) (T, error)) (found T) {
	w.Helper()
	w.Ledger(func(l *reputation.Ledger) (err error) {
		found, err = read(l.View())
		return err
	})
	return found
}

// Fork returns another node that has this one's blocks so far.
func (w *World) Fork() *World {
	w.Helper()
	other := Open(w.T, w.Genesis)
	other.Follow(w)
	return other
}

// Follow imports another node's chain, which must be the heavier, and so
// reorganizes if the two have parted.
func (w *World) Follow(other *World) {
	w.Helper()
	view := other.Chain.View()
	defer view.Close()
	for height := range view.Head().Header.Height {
		block, err := view.BlockAt(height + 1)
		w.Must(err)
		_, err = w.Chain.Import(context.Background(), block)
		w.Must(err)
	}
	if w.Chain.Head().Hash != view.Head().Hash {
		w.Fatal("the chain to follow is not the heavier; mine more blocks on it")
	}
}
