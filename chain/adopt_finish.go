package chain

import (
	"context"
	"encoding/binary"
	"errors"
	"fmt"

	"github.com/repute-net/repute/chain/event"
	"github.com/repute-net/repute/chain/translog"
	"github.com/repute-net/repute/store"
)

// adoptKey holds the plan of an adoption from the moment that it is decided
// until the last of its many transactions. Each step can be run again.
const adoptKey = "J"

// A batch stays well inside what one transaction takes.
const (
	recordBatchCount = 8192
	recordBatchBytes = 1 << 20
)

// adoptPlan gives the heights of the staged headers' base, of the last block
// that they share with our chain, and of the snapshot.
type adoptPlan struct{ Base, Fork, Height uint64 }

// Adopt makes the block at a height the head, with the staged state. Readers see
// the old chain until the new one is whole. If it is interrupted after its
// checks, the next write or the next Open finishes it.
func (a *Adoption) Adopt(ctx context.Context, height uint64, state *store.Staging) error {
	c := a.pages.chain
	if err := c.lock(ctx); err != nil {
		return err
	}
	defer c.unlock()
	plan, err := a.plan(height, state)
	if err != nil {
		return err
	}
	raw, err := binary.Append(nil, binary.BigEndian, plan)
	if err != nil {
		return err
	}
	c.freeze()
	err = c.update(func(tx *store.Tx) error {
		tx.Data().Put([]byte(adoptKey), raw)
		return nil
	})
	if err == nil {
		err = c.carryOut(ctx, plan, state)
	}
	if err != nil {
		return err
	}
	return c.settle(ctx)
}

// Fits returns ErrCannotAdopt unless this node could move to the block at a height.
func (a *Adoption) Fits(height uint64) error {
	_, err := a.fork(height)
	return err
}

func (a *Adoption) fork(height uint64) (uint64, error) {
	view := a.pages.chain.View()
	defer view.Close()
	head := view.Head().Header.Height
	if head >= height || height > a.Tip().Header.Height || view.Head().Beats(a.Tip()) && !a.Final {
		return 0, fmt.Errorf("%w: it is not behind block %d", ErrCannotAdopt, height)
	}
	fork, errParted := a.pages.base, errors.New("the chains part")
	if onMain, err := view.OnMain(a.base); err != nil || !onMain {
		return 0, errors.Join(err, fmt.Errorf("%w: it has left block %d", ErrCannotAdopt, fork))
	}
	err := a.pages.each(fork+1, head, func(h Header) error {
		ours, err := view.TipAt(h.Height)
		if err == nil && ours.Header != h {
			return errParted
		}
		fork = h.Height
		return err
	})
	if err != nil && !errors.Is(err, errParted) {
		return 0, err
	}
	floor, err := view.Floor()
	if err == nil && fork < max(floor, a.pages.chain.Justified().Header.Height) {
		err = fmt.Errorf("%w: they part at block %d, and it can't undo so much; to follow the other chain, remove the database's folder", ErrCannotAdopt, fork)
	}
	return fork, err
}

func (a *Adoption) plan(height uint64, state *store.Staging) (adoptPlan, error) {
	fork, err := a.fork(height)
	if err != nil {
		return adoptPlan{}, err
	}
	header, err := a.Header(height)
	if err != nil {
		return adoptPlan{}, err
	}
	missing, err := a.MissingBodies(height)
	if err == nil && (len(missing) > 0 || state.Root() != header.StateRoot) {
		err = fmt.Errorf("the snapshot of block %d is not whole", height)
	}
	return adoptPlan{a.pages.base, fork, height}, err
}

// resumeAdoption finishes the adoption that the store records, if any.
func (c *Chain) resumeAdoption(ctx context.Context) error {
	raw, err := read(c, func(r records) ([]byte, error) { return r.data.Get([]byte(adoptKey)) })
	if err != nil || raw == nil {
		return err
	}
	var plan adoptPlan
	if _, err := binary.Decode(raw, binary.BigEndian, &plan); err != nil {
		return damaged("the plan of a snapshot's adoption is unreadable")
	}
	c.log.Info("finishing the adoption of a snapshot that was interrupted", "height", plan.Height)
	state, err := c.db.Staging()
	if err != nil {
		return err
	}
	return c.carryOut(ctx, plan, state)
}

func (c *Chain) carryOut(ctx context.Context, plan adoptPlan, state *store.Staging) error {
	last, err := read(c, func(r records) (link, error) { return r.linkAt(plan.Fork) })
	if err != nil {
		return err
	}
	if err := c.moveTo(ctx, last.Hash); err != nil {
		return err
	}
	if err := c.forgetContent(ctx); err != nil {
		return err
	}
	pages, out := headerPages{c, plan.Base}, &recordBatch{ctx: ctx, chain: c}
	first, err := c.firstRemembered(plan.Height, pages.header)
	if err != nil {
		return err
	}
	err = pages.each(plan.Fork+1, plan.Height, func(h Header) (err error) {
		if h.Parent != last.Hash {
			return damaged("the staged header of block %d has changed", h.Height)
		}
		if last, err = last.extendAt(c.genesis, h, h.Hash(), endOfTime); err != nil {
			return damaged("the staged header of block %d is refused (%v)", h.Height, err)
		}
		hash := last.Hash
		return errors.Join(out.put(hashKey(linkPrefix, hash), last.encode()), out.put(heightKey(mainPrefix, h.Height), hash[:]))
	})
	if err == nil {
		err = pages.each(first, plan.Height, func(h Header) error { return c.adoptBody(out, h, h.Height <= plan.Fork) })
	}
	if err = errors.Join(err, out.flush()); err != nil {
		return err
	}
	if state.Root() != last.Header.StateRoot {
		return damaged("the staged state is not that of block %d", plan.Height)
	}
	tx := c.db.Begin()
	defer tx.Discard()
	tx.Replace(state)
	putHead(tx.Data(), last.Tip)
	putAdopted(tx.Data(), first, plan.Height)
	tx.Data().Delete([]byte(adoptKey))
	return tx.Commit(true)
}

// adoptBody stores a staged body, and indexes its events. Those of a block that
// was ours already keep their places in the log.
func (c *Chain) adoptBody(out *recordBatch, h Header, ours bool) error {
	events, err := read(c, func(r records) ([][]byte, error) { return r.stagedEvents(h) })
	if err != nil {
		return damaged("a staged body is unreadable (%v)", err)
	}
	place := binary.AppendUvarint(nil, h.Height)
	decoded := make([]*event.Event, len(events))
	onAllCores(len(events), func(i int) bool {
		if e, err := event.Decode(events[i]); err == nil {
			decoded[i] = e
		}
		return true
	})
	for _, e := range decoded {
		if e == nil {
			// The block is invalid, but the anchor vouches for it, and such an
			// event can't be replayed. To fail here would leave no chain at all.
			continue
		}
		if err = out.put(nonceKey(e.From, e.Nonce), place); err == nil && !ours {
			err = out.put(eventKey(e.ID()), place)
		}
		if err != nil {
			return err
		}
	}
	return out.put(hashKey(bodyPrefix, h.Hash()), pack(appendEvents(nil, events)))
}

// forgetContent removes side blocks, and the main chain's bodies, undo data and
// nonces. The log goes too: it can have only one gap, at its start.
func (c *Chain) forgetContent(ctx context.Context) error {
	snapshot := c.db.Snapshot()
	defer snapshot.Close()
	stored, out := records{snapshot.Data()}, &recordBatch{ctx: ctx, chain: c}
	err := stored.data.Scan([]byte{linkPrefix}, nil, func(key, _ []byte) (bool, error) {
		_, onMain, err := stored.mainLink(Hash(key[1:]))
		if err == nil && !onMain {
			err = out.put(key, nil)
		}
		return true, err
	})
	err = errors.Join(err, out.flush())
	for _, prefix := range []byte{bodyPrefix, undoPrefix, noncePrefix, reusedPrefix, translog.Prefix} {
		if err == nil {
			err = c.deleteAll(ctx, []byte{prefix})
		}
	}
	return err
}

func (c *Chain) deleteAll(ctx context.Context, prefix []byte) error {
	snapshot := c.db.Snapshot()
	defer snapshot.Close()
	out := &recordBatch{ctx: ctx, chain: c}
	err := snapshot.Data().Scan(prefix, nil, func(key, _ []byte) (bool, error) { return true, out.put(key, nil) })
	return errors.Join(err, out.flush())
}

// recordBatch spreads changes to the chain's records over transactions, in order.
type recordBatch struct {
	ctx     context.Context
	chain   *Chain
	changes []store.Change
	size    int
}

func (b *recordBatch) put(key, value []byte) error {
	b.changes, b.size = append(b.changes, store.Change{Key: key, Value: value}), b.size+len(key)+len(value)
	if len(b.changes) < recordBatchCount && b.size < recordBatchBytes {
		return nil
	}
	return b.flush()
}

func (b *recordBatch) flush() error {
	changes := b.changes
	if b.changes, b.size = nil, 0; len(changes) == 0 {
		return nil
	}
	return b.chain.update(func(tx *store.Tx) error {
		for _, change := range changes {
			tx.Data().Put(change.Key, change.Value)
		}
		return b.ctx.Err()
	})
}
