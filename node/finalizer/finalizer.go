// Package finalizer runs checkpoints in a node. It follows the committee's
// votes, binds the chain to what they justify and finalize, and votes if the
// node has a seat. docs/checkpoints.md describes it.
package finalizer

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/repute-net/repute/chain"
	"github.com/repute-net/repute/chain/finality"
	"github.com/repute-net/repute/chain/params"
	"github.com/repute-net/repute/node/chainsync"
	"github.com/repute-net/repute/node/internal/wake"
	"github.com/repute-net/repute/p2p"
	"github.com/repute-net/repute/store"
)

// errNoFinal means that no checkpoint is final yet, as far as a node knows.
var errNoFinal = errors.New("no checkpoint is final yet")

// Rules reads what the state means, and acts for the node's identity.
type Rules interface {
	// Checkpoint describes the main chain's block at a height, but for its epoch.
	Checkpoint(ctx context.Context, view *chain.View, height uint64) (finality.Checkpoint, error)
	// Named returns the committee that the state after that block names.
	Named(view *chain.View, height uint64) (finality.Committee, error)
	// Bindings returns the founders' keys that the chain holds.
	Bindings() ([]finality.Binding, error)
	// Seat returns the node's seat and its key, which is nil if it has no seat.
	Seat(finality.Committee) (int, *finality.SecretKey, error)
	// File sends evidence to the chain.
	File(context.Context, finality.Evidence) error
	// Current is false while the node knows that its chain may be old.
	Current() bool
}

// Config is what a Finalizer is made of.
type Config struct {
	Chain  *chain.Chain
	Syncer *chainsync.Syncer
	Host   *p2p.Host
	Local  *store.Local
	Rules  Rules
	Log    *slog.Logger
}

// Finalizer is safe for concurrent use. On a network without founders it does
// nothing, and never has a final checkpoint.
type Finalizer struct {
	config  Config
	genesis *params.Genesis
	log     *slog.Logger
	started time.Time

	// latest is the newest final checkpoint whose block the chain has made final.
	latest atomic.Pointer[finality.Final]
	// asked and heard say that a round of questions to peers has ended since the
	// start, and that one of them answered.
	asked, heard atomic.Bool

	mustApply, mayVote, mustAsk wake.Signal

	// saving is taken before mu, and keeps older knowledge from overwriting newer.
	saving sync.Mutex
	saved  knowledge

	mu        sync.Mutex
	engine    *finality.Engine
	bindings  []finality.Binding
	handovers []finality.Handover
	// known is the newest final checkpoint, whose block the chain may lack.
	known *finality.Final
	// votes holds each seat's newest vote, for peers that missed it.
	votes    map[uint8]finality.Vote
	evidence []finality.Evidence
}

// Open loads what the node knew, and joins the topics and protocols.
func Open(c Config) (*Finalizer, error) {
	f := &Finalizer{
		config: c, genesis: c.Chain.Genesis(), log: c.Log, started: time.Now(),
		mustApply: wake.NewSignal(), mayVote: wake.NewSignal(), mustAsk: wake.NewSignal(),
	}
	if !f.Enabled() {
		return f, nil
	}
	if err := f.load(); err != nil {
		return nil, fmt.Errorf("reading the stored checkpoints: %w", err)
	}
	c.Host.Handle(trailProtocol, f.serveTrail)
	c.Host.Handle(votesProtocol, f.serveVotes)
	return f, errors.Join(
		c.Host.Join(votesTopic, finality.VoteBytes, f.validateVote),
		c.Host.Join(certificatesTopic, finality.CertificateBytes, f.validateCertificate),
	)
}

// Run works until ctx ends.
func (f *Finalizer) Run(ctx context.Context) {
	if !f.Enabled() {
		return
	}
	var workers sync.WaitGroup
	for _, run := range []func(context.Context){f.keepApplying, f.keepVoting, f.keepAsking} {
		workers.Go(func() { run(ctx) })
	}
	workers.Wait()
}

// Enabled reports whether the network has founders, and so a committee.
func (f *Finalizer) Enabled() bool { return len(f.genesis.Founders) > 0 }

// Latest returns the newest final checkpoint whose block is on the main chain.
func (f *Finalizer) Latest() (finality.Final, bool) {
	if latest := f.latest.Load(); latest != nil {
		return *latest, true
	}
	return finality.Final{}, false
}

// Trail leads to Latest from the committee with a number, which is 0 for a
// verifier that has only the genesis. Where one trail can't hold all the
// hand-overs, it ends at the last that it holds.
func (f *Finalizer) Trail(afterCommittee uint64) (finality.Trail, bool) {
	latest, ok := f.Latest()
	if !ok {
		return finality.Trail{}, false
	}
	f.mu.Lock()
	defer f.mu.Unlock()
	trail := finality.Trail{Final: latest}
	if afterCommittee == 0 {
		trail.Bindings = slices.Clone(f.bindings)
	}
	for _, h := range f.handovers {
		if h.Next.Number <= afterCommittee || h.Final.Checkpoint.Height > latest.Checkpoint.Height {
			continue
		}
		if trail.Handovers = append(trail.Handovers, h); len(trail.Handovers) == finality.MaxHandovers {
			trail.Final = h.Final
			break
		}
	}
	return trail, true
}

// Trusted returns the committee that votes now, with its root.
func (f *Finalizer) Trusted() finality.Trusted {
	if !f.Enabled() {
		return finality.Trusted{}
	}
	f.mu.Lock()
	defer f.mu.Unlock()
	return f.engine.Trusted()
}

// VoteOf returns the newest vote that the node has of a seat in this term.
func (f *Finalizer) VoteOf(seat int) (finality.Vote, bool) {
	f.mu.Lock()
	defer f.mu.Unlock()
	vote, ok := f.votes[uint8(seat)] //nolint:gosec // at most MaxSeats
	return vote, ok
}

// Signers returns the committee that signed a final checkpoint of this node's.
func (f *Finalizer) Signers(final finality.Final) finality.Committee {
	f.mu.Lock()
	defer f.mu.Unlock()
	for _, h := range slices.Backward(f.handovers) {
		if h.Final.Checkpoint.Height < final.Checkpoint.Height {
			return h.Next
		}
	}
	return finality.Founders(f.genesis)
}

func (f *Finalizer) epochBlocks() uint64 { return uint64(f.genesis.Params.CheckpointBlocks) }

// repeat runs a step whenever the head moves or due is raised, and logs a
// failure once for as long as it stays the same.
func (f *Finalizer) repeat(ctx context.Context, due wake.Signal, failure string, step func(context.Context) error) {
	for logged := ""; ctx.Err() == nil; {
		moved := f.config.Chain.Changed()
		if err := step(ctx); err == nil {
			logged = ""
		} else if ctx.Err() == nil && err.Error() != logged {
			logged = err.Error()
			f.log.Error(failure, "error", err)
		}
		select {
		case <-moved:
		case <-due:
		case <-ctx.Done():
		}
	}
}
