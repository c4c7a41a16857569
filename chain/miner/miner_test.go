package miner_test

import (
	"context"
	"errors"
	"sync"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"

	"github.com/repute-net/repute/chain"
	"github.com/repute-net/repute/chain/event"
	"github.com/repute-net/repute/chain/forge"
	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/chain/mempool"
	"github.com/repute-net/repute/chain/miner"
	"github.com/repute-net/repute/pow"
)

type world struct {
	*testing.T
	chain    *chain.Chain
	pool     *mempool.Pool
	miner    *miner.Miner
	allowed  atomic.Bool
	polls    atomic.Int64
	hashRate atomic.Uint64
	// found holds a block that the test has not yet taken; later ones are lost.
	found chan *chain.Block
}

// inWorld runs a miner that is at first not allowed to mine.
func inWorld(t *testing.T, hashRate uint64, test func(*world)) {
	synctest.Test(t, func(t *testing.T) {
		w := &world{T: t, chain: forge.Open(t, forge.Genesis(t), forge.Counters{}), found: make(chan *chain.Block, 1)}
		w.pool = mempool.New(w.chain, mempool.DefaultLimits(), nil)
		work := pow.NewPool(1)
		defer work.Close()
		w.hashRate.Store(hashRate)
		w.miner = miner.New(miner.Config{
			Chain: w.chain, Pool: w.pool, Work: work, Account: identity.Account{7}, HashRate: w.hashRate.Load,
			Allowed: func() bool { w.polls.Add(1); return w.allowed.Load() },
			Found: func(b *chain.Block) {
				select {
				case w.found <- b:
				default:
				}
			},
		})
		ctx, cancel := context.WithCancel(t.Context())
		var running sync.WaitGroup
		defer running.Wait()
		defer cancel()
		running.Go(func() { _ = w.miner.Run(ctx) })
		synctest.Wait()
		test(w)
	})
}

func (w *world) must(err error) {
	w.Helper()
	if err != nil {
		w.Fatal(err)
	}
}

func (w *world) submit() {
	e := forge.Change{Name: "n", By: 1}.Sign(w, w.chain.Genesis(), 1, time.Now(), event.NewNonce())
	checked, err := w.chain.Check(e.Bytes())
	w.must(err)
	w.must(w.pool.Add(checked))
}

func (w *world) blockWithin(d time.Duration) *chain.Block {
	w.Helper()
	select {
	case b := <-w.found:
		return b
	case <-time.After(d):
		w.Fatalf("no block within %v of virtual time", d)
		return nil
	}
}

func (w *world) blocksIn(d time.Duration) uint64 {
	before := w.chain.Head().Header.Height
	time.Sleep(d)
	return w.chain.Head().Header.Height - before
}

func TestBackgroundMiningFollowsItsGate(t *testing.T) {
	for _, rate := range []uint64{0, 100_000} {
		inWorld(t, rate, func(w *world) {
			if n := w.blocksIn(time.Minute + time.Millisecond); n != 0 {
				w.Fatalf("%d blocks while not allowed", n)
			}
			w.allowed.Store(true)
			if b := w.blockWithin(1100 * time.Millisecond); b.Header.Miner != (identity.Account{7}) {
				w.Fatalf("the block pays %x", b.Header.Miner)
			}
			w.allowed.Store(false)
			synctest.Wait()
			if n := w.blocksIn(time.Minute); n != 0 {
				w.Fatalf("%d blocks after the gate closed", n)
			}
		})
	}
}

func TestPendingEventWakesARestingMiner(t *testing.T) {
	inWorld(t, 0, func(w *world) {
		w.allowed.Store(true)
		w.submit()
		if b := w.blockWithin(time.Millisecond); len(b.Events) != 1 || w.pool.Len() != 0 {
			w.Fatalf("the block has %d events", len(b.Events))
		}
	})
}

func TestRushMinesOneBlockWhateverTheGateSays(t *testing.T) {
	for _, rate := range []uint64{0, 16} {
		inWorld(t, rate, func(w *world) {
			w.submit()
			for range 2 {
				start := time.Now()
				w.must(w.miner.Rush())
				if n := w.blocksIn(time.Minute); n != 1 {
					w.Fatalf("a rush made %d blocks", n)
				}
				if b := <-w.found; rate > 0 && b.Header.Time == start.UnixMilli() {
					w.Fatal("a paced rush took no time")
				}
			}
			if w.pool.Len() != 0 {
				w.Fatal("the pending event was left out")
			}
		})
	}
}

func TestMinerWaitsRatherThanSealAnEarlyBlock(t *testing.T) {
	inWorld(t, 0, func(w *world) {
		forge.Mine(w, w.chain, time.Now().Add(5*time.Second))
		w.must(w.miner.Rush())
		synctest.Wait()
		if err := w.miner.Rush(); !errors.Is(err, miner.ErrRushing) {
			w.Fatalf("a second rush: %v", err)
		}
		if b := w.blockWithin(time.Minute); b.Header.Height != 2 {
			w.Fatalf("mined block %d", b.Header.Height)
		}
	})
}

// The miner's luck is not seeded, but retargeting holds the count of blocks far
// closer to the target than these bounds.
func TestPacedMiningKeepsToTargetThroughAJumpInRateWithFewWakeUps(t *testing.T) {
	inWorld(t, 2000, func(w *world) {
		w.allowed.Store(true)
		for _, rate := range []uint64{2000, 20} {
			w.hashRate.Store(rate)
			time.Sleep(3 * time.Minute)
			w.polls.Store(0)
			if n := w.blocksIn(5 * time.Minute); n < 150 || n > 600 {
				w.Errorf("%d blocks in 300 s at %d hashes a second", n, rate)
			}
			if polls := w.polls.Load(); polls > 2000 {
				w.Errorf("%d polls in 300 s", polls)
			}
		}
	})
}
