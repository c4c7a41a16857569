// Package rulesim runs the real rules on a state in memory, in blocks dated as
// the caller likes, so that years of a network take seconds. It leaves out what
// the chain does around the rules: mining, state roots, forks, the size of a
// block, and the checks of an event's signature, date and nonce.
package rulesim

import (
	"crypto/sha256"
	"encoding/binary"
	"fmt"
	"time"

	"github.com/repute-net/repute/chain"
	"github.com/repute-net/repute/chain/event"
	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/chain/params"
	"github.com/repute-net/repute/reputation"
	"github.com/repute-net/repute/reputation/period"
	"github.com/repute-net/repute/reputation/rule"
	"github.com/repute-net/repute/store"
)

// Start is the time of every world's genesis.
var Start = time.Date(2030, time.January, 1, 0, 0, 0, 0, time.UTC)

// Key returns the same key for the same n.
func Key(n int) *identity.PrivateKey {
	return identity.FromSeed(identity.P256, sha256.Sum256(fmt.Appendf(nil, "rulesim key %d", n)))
}

// World is a state and the block that is being applied to it. It is not safe
// for concurrent use, but a world and its forks share nothing that changes.
type World struct {
	genesis *params.Genesis
	network params.ID
	rules   *reputation.Rules
	state   *store.Overlay
	history *history
	past    *chain.Past
	block   *chain.BlockContext
	sent    uint64
}

// New founds a network at Start. Call Advance before the first event.
func New(p params.Params, founders []identity.PublicKey, allocations ...params.Allocation) (*World, error) {
	g, err := params.New(p, founders, Start, allocations...)
	if err != nil {
		return nil, err
	}
	return Found(*g)
}

// Found is New for a genesis of the caller's, which should be dated Start.
func Found(g params.Genesis) (*World, error) {
	g.Salt = "rulesim" // a random one would make two runs differ
	// Only parsing computes the ID anew.
	salted, err := params.Parse(g.Encode())
	if err != nil {
		return nil, err
	}
	w := &World{state: store.NewOverlay(store.NewMemory().View()), history: &history{}, block: &chain.BlockContext{Time: g.Time}}
	w.adopt(salted)
	return w, w.rules.Genesis(w.state)
}

func (w *World) adopt(g *params.Genesis) {
	w.genesis, w.network, w.rules, w.past = g, g.ID(), reputation.NewRules(g), chain.NewPast(w.history)
}

// Fork returns a copy that goes on under other parameters, which no real network
// can: it lets several experiments start from one state. Call Advance on it first.
func (w *World) Fork(p params.Params) (*World, error) {
	state, err := freeze(w.state)
	if err != nil {
		return nil, err
	}
	g, block := *w.genesis, *w.block
	g.Params = p
	fork := &World{state: store.NewOverlay(state), history: w.history.clone(), block: &block, sent: w.sent}
	fork.adopt(&g)
	return fork, nil
}

// Network returns the ID that statements are signed for.
func (w *World) Network() params.ID { return w.network }

// Now returns the time of the block that is being applied.
func (w *World) Now() time.Time { return time.UnixMilli(w.block.Time) }

// Advance ends the block, and begins one that is dated d later with its upkeep.
func (w *World) Advance(d time.Duration, miner identity.Account) error {
	ended := w.history.add(w.block)
	schedule := period.ScheduleOf(&w.genesis.Params)
	if height := w.block.Height; height > 0 && schedule.After(height-1) == height {
		state, err := freeze(w.state)
		if err != nil {
			return err
		}
		// A new overlay also lets go of the old one's journal.
		w.history.kept, w.history.keptAt, w.state = state, height, store.NewOverlay(state)
	}
	w.block = &chain.BlockContext{
		Height: w.block.Height + 1, Time: w.block.Time + max(d.Milliseconds(), 1), Parent: ended, Miner: miner,
		AncestorTime: w.history.timeOf, Past: w.past,
	}
	return w.rules.BeginBlock(w.state, w.block)
}

// Do applies an event in the block. After a refusal nothing has changed.
func (w *World) Do(from *identity.PrivateKey, d event.Draft) error {
	var nonce event.Nonce
	w.sent++
	binary.BigEndian.PutUint64(nonce[:], w.sent)
	e, err := event.Sign(w.network, from, d, w.Now(), nonce)
	if err != nil {
		return err
	}
	action, err := w.rules.Prepare(e)
	if err != nil {
		return err
	}
	mark := w.state.Mark()
	if err = action.Apply(w.state, w.block); err != nil {
		w.state.Rollback(mark)
	}
	return err
}

// View reads the state with the events so far. It is good until Advance.
func (w *World) View() *rule.View { return w.ledger().View() }

func (w *World) ledger() *reputation.Ledger {
	return reputation.Read(w.state, &w.genesis.Params, w.block)
}
