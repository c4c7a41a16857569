package chainsync

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"time"

	"github.com/repute-net/repute/chain"
	"github.com/repute-net/repute/chain/mempool"
	"github.com/repute-net/repute/chain/refusal"
	"github.com/repute-net/repute/p2p"
)

// fate is what became of a block or an event that a peer sent.
type fate int

const (
	admitted  fate = iota // it is our head, or pending
	known                 // we had it already
	premature             // it may pass once our state or clock has moved
	unwanted              // it may be valid, but is of no use to us
	invalid               // no honest node would accept it
)

func (s *Syncer) admitBlock(ctx context.Context, from p2p.PeerID, b *chain.Block) fate {
	outcome, err := s.chain.Import(ctx, b)
	if err == nil {
		switch outcome {
		case chain.Extended, chain.Reorganized:
			return admitted
		case chain.Known:
			return known
		default:
			// A side block has not been run against the state, so we can't vouch for it.
			return unwanted
		}
	}
	switch refusal.CodeOf(err) {
	case chain.UnknownParent, chain.EarlyBlock:
		return premature
	case chain.StaleFork, chain.PrunedFork, chain.ConflictsFinal:
		return unwanted
	case "":
		if ctx.Err() == nil {
			s.log.Error("could not import a block", "height", b.Header.Height, "err", err)
		}
		return unwanted
	default:
		s.log.Warn("a peer sent an invalid block", "peer", from, "height", b.Header.Height, "err", err)
		return invalid
	}
}

// admitEvent never finds an event invalid: what the mempool refuses depends on
// our state, and the sender's may differ.
func (s *Syncer) admitEvent(e *chain.Checked) fate {
	err := s.pool.Add(e)
	switch {
	case err == nil:
		return admitted
	case errors.Is(err, mempool.ErrKnown):
		return known
	}
	switch refusal.CodeOf(err) {
	case mempool.Full:
		return unwanted
	case "":
		s.log.Error("could not add an event to the mempool", "cid", e.ID(), "err", err)
		return unwanted
	default:
		return premature
	}
}

func (s *Syncer) admitOrHold(from p2p.PeerID, e *chain.Checked) fate {
	if hear := s.listener.Load(); hear != nil {
		(*hear)(e.Event)
	}
	fate := s.admitEvent(e)
	if fate == premature {
		s.heldEvents.add(from, e.ID(), e, len(e.Bytes()))
		s.retry.Raise()
	}
	return fate
}

// retryHeld tries held messages again whenever the head, the mempool or the
// clock has moved. With nothing held it does not wake at all.
func (s *Syncer) retryHeld(ctx context.Context) {
	for ctx.Err() == nil {
		headMoved, poolMoved := s.chain.Changed(), s.pool.Changed()
		var clockMoved <-chan time.Time
		if s.retryBlocks(ctx)+s.retryEvents(ctx) > 0 {
			clockMoved = time.After(max(clockRetry, s.chain.Genesis().Params.BlockInterval()/retriesPerBlock))
			pause(ctx, retryGap)
		} else {
			headMoved, poolMoved = nil, nil
		}
		select {
		case <-s.retry:
		case <-headMoved:
		case <-poolMoved:
		case <-clockMoved:
		case <-ctx.Done():
		}
	}
}

// retryBlocks relays the blocks that now pass, and counts those still held.
// Gossip does send a message that it has seen, if the verdict was Ignore.
func (s *Syncer) retryBlocks(ctx context.Context) (left int) {
	blocks := s.heldBlocks.list()
	slices.SortStableFunc(blocks, func(a, b held[*chain.Block]) int {
		return cmp.Compare(a.value.Header.Height, b.value.Header.Height)
	})
	for _, b := range blocks {
		switch s.admitBlock(ctx, b.from, b.value) {
		case premature:
			left++
			continue
		case admitted:
			s.AnnounceBlock(ctx, b.value)
		case invalid:
			s.host.Ban(b.from, "it sent an invalid block")
		}
		s.heldBlocks.remove(b.key)
	}
	return left
}

// retryEvents is retryBlocks for events.
func (s *Syncer) retryEvents(ctx context.Context) (left int) {
	for _, e := range s.heldEvents.list() {
		switch s.admitEvent(e.value) {
		case premature:
			left++
			continue
		case admitted:
			s.Broadcast(ctx, e.value)
		}
		s.heldEvents.remove(e.key)
	}
	return left
}
