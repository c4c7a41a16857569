package finalizer

import (
	"context"
	"encoding"
	"errors"
	"fmt"
	"slices"

	"github.com/repute-net/repute/chain"
	"github.com/repute-net/repute/chain/finality"
	"github.com/repute-net/repute/chain/refusal"
)

const (
	// settleBlocks is how deep a block lies before members vote for it, so that
	// a race between two miners does not split them.
	settleBlocks = 2
	// filingBlocks is for how many blocks refused evidence is tried again.
	filingBlocks = 20
)

// voter is the state of the one goroutine that signs.
type voter struct {
	*Finalizer
	// last is the recorded vote, and sent the last that has gone out since the start.
	last, sent finality.Vote
	loaded     bool
	// refusedAt is the height at which the chain first refused the oldest evidence.
	refusedAt uint64
}

func (f *Finalizer) keepVoting(ctx context.Context) {
	v := &voter{Finalizer: f}
	f.repeat(ctx, f.mayVote, "could not do this node's part in checkpoints", func(ctx context.Context) error {
		return errors.Join(v.vote(ctx), v.fileEvidence(ctx))
	})
}

func (v *voter) vote(ctx context.Context) error {
	term := v.Trusted()
	seat, key, err := v.config.Rules.Seat(term.Committee)
	if key == nil || err != nil {
		return err
	}
	if err := v.recall(); err != nil {
		return fmt.Errorf("reading this node's last vote, without which it signs no other: %w", err)
	}
	v.send(ctx)
	if !v.informed(term.Committee) {
		return nil
	}
	link, ok, err := v.propose(ctx, term.Committee, seat)
	if !ok {
		return err
	}
	vote := key.Vote(v.genesis.ID(), seat, link)
	if err := v.record(vote); err != nil {
		// The write may have reached the disk all the same.
		v.loaded = false
		return fmt.Errorf("recording a vote, which is therefore not sent: %w", err)
	}
	v.last = vote
	v.send(ctx)
	return nil
}

func (v *voter) recall() error {
	if v.loaded {
		return nil
	}
	var err error
	v.last, err = RecordedVote(v.config.Local)
	v.loaded = err == nil
	return err
}

// send counts and gossips the recorded vote, unless that has been done.
func (v *voter) send(ctx context.Context) {
	if v.sent == v.last {
		return
	}
	v.sent = v.last
	out, err := v.addVote(v.last)
	if err != nil {
		return // it is of an earlier term
	}
	v.gossip(ctx, votesTopic, v.last)
	if out.Justified != nil {
		v.gossip(ctx, certificatesTopic, out.Justified)
	}
}

// gossip only logs a failure, since peers ask for what they missed.
func (v *voter) gossip(ctx context.Context, topic string, message encoding.BinaryMarshaler) {
	raw, err := message.MarshalBinary()
	if err == nil {
		err = v.config.Host.Publish(ctx, topic, raw)
	}
	if err != nil && ctx.Err() == nil {
		v.log.Warn("could not gossip a message", "topic", topic, "err", err)
	}
}

// informed reports whether the node has heard what it can of its own seat's
// votes. No start can tell whether its records came from an old backup.
func (v *voter) informed(committee finality.Committee) bool {
	if !v.config.Rules.Current() {
		return false
	}
	if committee.Quorum() > 1 {
		return v.heard.Load()
	}
	return v.asked.Load() || len(v.config.Host.Peers()) == 0
}

// due tells the engine of every vote that the seat is known to have signed, and
// reports whether it may sign in an epoch. The caller holds mu.
func (v *voter) due(committee finality.Committee, seat int, epoch uint64) bool {
	if v.engine.Trusted().Committee.Number != committee.Number {
		return false
	}
	v.engine.Recorded(v.last.Link)
	v.engine.Recorded(v.votes[uint8(seat)].Link) //nolint:gosec // at most MaxSeats
	return v.engine.Due(epoch)
}

// propose returns the link to sign for the newest checkpoint, if one is due.
func (v *voter) propose(ctx context.Context, committee finality.Committee, seat int) (finality.Link, bool, error) {
	view := v.config.Chain.View()
	defer view.Close()
	head, span := view.Head().Header.Height, v.epochBlocks()
	epoch := (head - min(head, settleBlocks, span/4)) / span
	holds := func(_ uint64, block [32]byte) bool {
		onMain, err := view.OnMain(block)
		return onMain && err == nil
	}
	v.mu.Lock()
	due, source := v.due(committee, seat, epoch), v.engine.Justified()
	v.mu.Unlock()
	if !due || source.Height >= epoch*span || source.Height > 0 && !holds(source.Height, source.Block) {
		return finality.Link{}, false, nil
	}
	newest, fresh, err := v.checkpoint(ctx, view, epoch*span, source.Next != committee.Hash())
	if !fresh {
		return finality.Link{}, false, err
	}
	newest.Epoch = epoch

	v.mu.Lock()
	defer v.mu.Unlock()
	if !v.due(committee, seat, epoch) || v.engine.Justified() != source {
		v.mayVote.Raise()
		return finality.Link{}, false, nil
	}
	link, ok := v.engine.Propose(newest, holds)
	return link, ok, nil
}

// checkpoint computes a block's checkpoint, of which a hand-over needs nothing.
// A block older than this start is not fresh: a lost record may hold a vote for it.
func (v *voter) checkpoint(ctx context.Context, view *chain.View, height uint64, handingOver bool) (c finality.Checkpoint, fresh bool, err error) {
	block, err := view.TipAt(height)
	if err != nil || block.Header.Time < v.started.UnixMilli() {
		return c, false, err
	}
	if !handingOver {
		c, err = v.config.Rules.Checkpoint(ctx, view, height)
	}
	return c, err == nil, err
}

// fileEvidence sends the oldest evidence to the chain. A refusal usually means
// that another node was quicker, but this node's chain may also be behind.
func (v *voter) fileEvidence(ctx context.Context) error {
	v.mu.Lock()
	waiting := slices.Clone(v.evidence)
	v.mu.Unlock()
	if len(waiting) == 0 || !v.config.Rules.Current() {
		return nil
	}
	head := v.config.Chain.Head().Header.Height
	if err := v.config.Rules.File(ctx, waiting[0]); err != nil {
		if refusal.CodeOf(err) == "" {
			return fmt.Errorf("filing evidence: %w", err)
		}
		if v.refusedAt == 0 {
			v.refusedAt = head
		}
		if head < v.refusedAt+filingBlocks {
			return nil
		}
		v.log.Debug("the chain does not take evidence", "seats", waiting[0].Seats(), "reason", err)
	}
	v.mu.Lock()
	defer v.mu.Unlock()
	v.evidence, v.refusedAt = v.evidence[1:], 0
	v.mayVote.Raise()
	return nil
}
