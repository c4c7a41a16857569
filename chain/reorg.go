package chain

import (
	"bytes"
	"context"
	"crypto/sha256"
	"errors"
	"log/slog"
	"slices"

	"github.com/repute-net/repute/chain/event"
	"github.com/repute-net/repute/chain/refusal"
	"github.com/repute-net/repute/chain/translog"
	"github.com/repute-net/repute/store"
)

// maxDroppedBytes bounds the events handed back after a reorganization.
const maxDroppedBytes = 8 << 20

// routineDepth is the most blocks that a race between two miners undoes.
const routineDepth = 2

// read runs a function on the store as it is, published or not.
func read[T any](c *Chain, f func(records) (T, error)) (T, error) {
	snapshot := c.db.Snapshot()
	defer snapshot.Close()
	return f(records{snapshot.Data()})
}

// update runs a function in one transaction, and commits without waiting for
// the disk.
func (c *Chain) update(f func(*store.Tx) error) error {
	tx := c.db.Begin()
	defer tx.Discard()
	if err := f(tx); err != nil {
		return err
	}
	return tx.Commit(false)
}

// settle finishes the reorganization that the store records, if any, and
// publishes the stored head. After an error it can be run again, by this
// process or the next. It never returns a refusal: a bad block that it meets
// goes into the invalid set.
func (c *Chain) settle(ctx context.Context) error {
	if err := c.resumeAdoption(ctx); err != nil {
		return err
	}
	plan, err := read(c, func(r records) ([]byte, error) { return r.sized([]byte(reorgKey), 2*len(Hash{})) })
	var dropped [][]byte
	if err == nil {
		dropped, err = c.reorganize(ctx, Hash(plan), Hash(plan[len(Hash{}):]))
	} else if errors.Is(err, ErrNotFound) {
		err = nil
	}
	if err != nil {
		return err
	}
	head, err := read(c, records.head)
	if err != nil {
		return err
	}
	c.publish(head, dropped)
	return nil
}

// reorganize moves to a better branch, and returns the events left behind.
func (c *Chain) reorganize(ctx context.Context, from, to Hash) ([][]byte, error) {
	err := c.moveTo(ctx, to)
	if refusal.CodeOf(err) != "" {
		c.log.Warn("a heavier chain is invalid, so this node keeps its own", "block", to.CID(), "reason", err)
		c.invalid.Add(to, err)
		// No valid part of the branch beats the old head: it would have become
		// the head when it arrived.
		if err = c.moveTo(ctx, from); refusal.CodeOf(err) != "" {
			err = damaged("a block that was valid is now refused (%v)", err)
		}
	}
	if err != nil {
		return nil, err
	}
	dropped, err := read(c, func(r records) ([][]byte, error) { return r.eventsLeftBehind(from) })
	if err != nil {
		return nil, err
	}
	tx := c.db.Begin()
	defer tx.Discard()
	tx.Data().Delete([]byte(reorgKey))
	return dropped, tx.Commit(true)
}

// moveTo undoes blocks back to the fork, then applies those up to the target.
// Each block is its own transaction, since the whole would fit in none.
func (c *Chain) moveTo(ctx context.Context, target Hash) error {
	path, err := read(c, func(r records) (branch, error) { return r.branchTo(target) })
	if err != nil {
		return err
	}
	if i := slices.IndexFunc(path.blocks, c.invalid.Contains); i >= 0 {
		return badAncestor(path.blocks[i])
	}
	head, err := read(c, records.head)
	if err != nil {
		return err
	}
	c.lastSide = sideFork{}
	undo, level := head.Header.Height-path.fork, slog.LevelDebug
	if undo > routineDepth {
		level = slog.LevelInfo
	}
	c.log.Log(ctx, level, "reorganizing", "undo", undo, "apply", len(path.blocks), "to", target.CID())
	for range undo {
		if err := ctx.Err(); err != nil {
			return err
		}
		if err := c.update(disconnect); err != nil {
			return err
		}
	}
	for _, hash := range path.blocks {
		if err := ctx.Err(); err != nil {
			return err
		}
		if err := c.update(func(tx *store.Tx) error { return c.connectStored(tx, hash) }); err != nil {
			return err
		}
	}
	return nil
}

func (c *Chain) connectStored(tx *store.Tx, hash Hash) error {
	stored := records{tx.Data()}
	parent, err := stored.head()
	if err != nil {
		return err
	}
	l, err := stored.link(hash)
	if err != nil {
		return err
	}
	block, err := stored.block(l.Header)
	if err != nil {
		return err
	}
	return c.connect(tx, parent.Tip, l.Tip, &candidate{Block: block})
}

// disconnect undoes the stored head, which stays on as a side block.
func disconnect(tx *store.Tx) error {
	data, stored := tx.Data(), records{tx.Data()}
	head, err := stored.head()
	if err != nil {
		return err
	}
	parent, err := stored.link(head.Header.Parent)
	if err != nil {
		return err
	}
	block, err := stored.block(head.Header)
	if err != nil {
		return err
	}
	for _, raw := range block.Events {
		e, err := event.Decode(raw)
		if err != nil {
			return damaged("block %d holds an unreadable event (%v)", head.Header.Height, err)
		}
		if err := releaseNonce(data, nonceKey(e.From, e.Nonce), head.Header.Height); err != nil {
			return err
		}
		data.Delete(eventKey(e.ID()))
	}
	undo, err := stored.undo(head.Header.Height)
	if err == nil {
		err = tx.Revert(undo)
	}
	if err == nil {
		err = translog.Remove(tx.State(), data, head.Header.Height, len(block.Events))
	}
	if err != nil {
		return err
	}
	data.Delete(heightKey(undoPrefix, head.Header.Height))
	data.Delete(heightKey(mainPrefix, head.Header.Height))
	putHead(data, parent.Tip)
	return checkStoredRoot(tx, parent.Header)
}

// branch is the way from the main chain to a stored block.
type branch struct {
	fork   uint64 // height of the last block shared
	blocks []Hash // oldest first
}

func (r records) branchTo(hash Hash) (branch, error) {
	k, err := r.kept()
	if err != nil {
		return branch{}, err
	}
	var blocks []Hash
	for {
		l, onMain, err := r.mainLink(hash)
		switch {
		case err != nil:
			return branch{}, err
		case onMain:
			slices.Reverse(blocks)
			return branch{fork: l.Header.Height, blocks: blocks}, nil
		case l.Hash != hash:
			return branch{}, damaged("block %s is missing", hash)
		case l.Header.Height <= k.floor:
			return branch{}, belowFloor(k.floor)
		}
		blocks, hash = append(blocks, hash), l.Header.Parent
	}
}

// eventsLeftBehind returns the events of a former head's branch that the main
// chain lacks.
func (r records) eventsLeftBehind(oldHead Hash) ([][]byte, error) {
	path, err := r.branchTo(oldHead)
	if err != nil {
		return nil, err
	}
	var events [][]byte
	room := maxDroppedBytes
	for _, hash := range path.blocks {
		block, err := r.blockByHash(hash)
		if err != nil {
			return nil, err
		}
		for _, raw := range block.Events {
			_, confirmed, err := r.eventHeight(sha256.Sum256(raw))
			if err != nil {
				return nil, err
			}
			if confirmed {
				continue
			}
			if room -= len(raw); room < 0 {
				return events, nil
			}
			events = append(events, bytes.Clone(raw))
		}
	}
	return events, nil
}
