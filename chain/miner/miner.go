// Package miner turns pending events into blocks: quietly in the background, or
// at full speed on request.
package miner

import (
	"context"
	"errors"
	"log/slog"
	"sync/atomic"
	"time"

	"github.com/repute-net/repute/chain"
	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/chain/mempool"
	"github.com/repute-net/repute/pow"
)

const (
	// pollEvery is how often a resting miner asks whether it may work.
	pollEvery = time.Second
	// retryAfter is the pause after a fault.
	retryAfter = time.Second
)

// ErrRushing reports a Rush during another.
var ErrRushing = errors.New("this node is already mining at full speed; wait for the next block")

// Config is what a miner needs. Allowed, Found, HashRate and Log may be nil.
type Config struct {
	Chain   *chain.Chain
	Pool    *mempool.Pool
	Work    *pow.Pool
	Account identity.Account
	// Allowed gates background mining. It is polled.
	Allowed func() bool
	// Found gets each block after it became the head.
	Found func(*chain.Block)
	// HashRate is polled. Nil or 0 means 5% of one core. Any other finds blocks
	// as often as that many hashes a second would, by a real or a virtual clock.
	HashRate func() uint64
	Log      *slog.Logger
}

// Miner mines on the head of one chain.
type Miner struct {
	// account, once set, replaces the configured one.
	account atomic.Pointer[identity.Account]

	config Config
	// rushOn is the head at the last Rush, which lasts while that is the head.
	rushOn atomic.Pointer[chain.Hash]
	wake   chan struct{}

	template template // Run's own
}

// New returns a miner that does nothing until Run.
func New(config Config) *Miner {
	if config.Log == nil {
		config.Log = slog.New(slog.DiscardHandler)
	}
	if config.HashRate == nil {
		config.HashRate = func() uint64 { return 0 }
	}
	return &Miner{config: config, wake: make(chan struct{}, 1)}
}

// Rush mines at full speed until the next block, whoever finds it and whatever
// Allowed says.
func (m *Miner) Rush() error {
	last, head := m.rushOn.Load(), m.config.Chain.Head().Hash
	if (last != nil && *last == head) || !m.rushOn.CompareAndSwap(last, &head) {
		return ErrRushing
	}
	select {
	case m.wake <- struct{}{}:
	default:
	}
	return nil
}

func (m *Miner) rushing() bool {
	on := m.rushOn.Load()
	return on != nil && *on == m.config.Chain.Head().Hash
}

func (m *Miner) allowed() bool { return m.config.Allowed == nil || m.config.Allowed() }

// Run mines until ctx ends. It outlasts faults, and logs the first of each spell.
func (m *Miner) Run(ctx context.Context) error {
	failing := false
	for {
		err := m.step(ctx)
		select {
		case <-ctx.Done():
			return nil
		default:
		}
		if err != nil {
			if !failing {
				m.config.Log.Warn("mining is paused", "reason", err)
			}
			m.sleep(ctx, retryAfter, nil)
		}
		failing = err != nil
	}
}

func (m *Miner) step(ctx context.Context) error {
	poolChanged := m.config.Pool.Changed()
	rate, rushing := m.config.HashRate(), m.rushing()
	switch {
	case !rushing && !m.allowed():
		m.sleep(ctx, pollEvery, poolChanged)
		return nil
	case rate > 0 && rushing:
		return m.minePaced(ctx, float64(rate)*dutyCycle)
	case rate > 0:
		return m.minePaced(ctx, float64(rate))
	case rushing:
		return m.mineFlatOut(ctx)
	default:
		return m.mineSlice(ctx)
	}
}

// sleep tells whether the whole time passed undisturbed.
func (m *Miner) sleep(ctx context.Context, d time.Duration, interrupt <-chan struct{}) bool {
	timer := time.NewTimer(d)
	defer timer.Stop()
	select {
	case <-timer.C:
		return true
	case <-interrupt:
	case <-m.wake:
	case <-ctx.Done():
	}
	return false
}

// SetAccount names another account in the blocks that are built from now on.
func (m *Miner) SetAccount(a identity.Account) { m.account.Store(&a) }
