package finalizer

import (
	"context"
	"errors"
	"fmt"

	"github.com/repute-net/repute/chain"
	"github.com/repute-net/repute/chain/finality"
	"github.com/repute-net/repute/node/chainsync"
)

// keepApplying stores what has been learned, and binds the chain to it.
func (f *Finalizer) keepApplying(ctx context.Context) {
	f.repeat(ctx, f.mustApply, "could not follow the committee's checkpoints", func(ctx context.Context) error {
		bindErr := f.readBindings()
		k, err := f.persist()
		if err != nil {
			return err
		}
		return errors.Join(bindErr, f.apply(ctx, k))
	})
}

// readBindings takes the founders' keys from the chain, unless the chain is yet
// to reach a final block and so may be another branch.
func (f *Finalizer) readBindings() error {
	if k := f.knowledge(); len(k.handovers) > 0 || k.final != f.latest.Load() {
		return nil
	}
	bindings, err := f.config.Rules.Bindings()
	if err != nil {
		return err
	}
	f.mu.Lock()
	defer f.mu.Unlock()
	return f.bind(bindings)
}

func (f *Finalizer) apply(ctx context.Context, k knowledge) error {
	c := f.config.Chain
	if k.final != nil && k.final != f.latest.Load() {
		if err := c.Finalize(ctx, k.final.Checkpoint.Block); err != nil {
			return f.seek(k.final.Checkpoint, true, err)
		}
		f.publish(k.final)
		f.mustApply.Raise()
	}
	if k.justified.Height > 0 && k.justified.Block != c.Justified().Hash {
		if err := c.Justify(ctx, k.justified.Block); err != nil {
			return f.seek(k.justified, false, err)
		}
		f.mayVote.Raise()
	}
	f.config.Syncer.Seek(nil)
	return f.handOver(k.final)
}

// seek has a checkpoint's block fetched, if its absence is why the chain failed.
func (f *Finalizer) seek(checkpoint finality.Checkpoint, final bool, failure error) error {
	if !errors.Is(failure, chain.ErrNotFound) {
		f.config.Syncer.Seek(nil)
		return fmt.Errorf("the committee signed block %d, which this node can't take: %w", checkpoint.Height, failure)
	}
	f.config.Syncer.Seek(&chainsync.Sought{Hash: checkpoint.Block, Height: checkpoint.Height, Final: final, Found: f.mustApply.Raise})
	return nil
}

func (f *Finalizer) publish(final *finality.Final) {
	f.log.Debug("a checkpoint is final", "height", final.Checkpoint.Height)
	f.mu.Lock()
	defer f.mu.Unlock()
	f.latest.Store(final)
}

// handOver starts the committee that a term's last final block names.
func (f *Finalizer) handOver(final *finality.Final) error {
	if final == nil || !final.HandsOver() || final.Certificate.Link.Committee != f.Trusted().Committee.Hash() {
		return nil
	}
	view := f.config.Chain.View()
	defer view.Close()
	next, err := f.config.Rules.Named(view, final.Checkpoint.Height)
	if err != nil {
		// A peer's trail serves as well as the block's state.
		f.mustAsk.Raise()
		return fmt.Errorf("reading the committee that block %d names: %w", final.Checkpoint.Height, err)
	}
	f.mu.Lock()
	defer f.mu.Unlock()
	if f.engine.Trusted().Committee.Number >= next.Number {
		return nil
	}
	f.log.Info("a new committee signs checkpoints", "number", next.Number, "seats", len(next.Seats), "from", final.Checkpoint.Height)
	f.mayVote.Raise()
	return f.advance(finality.Handover{Final: *final, Next: next})
}
