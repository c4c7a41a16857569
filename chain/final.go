package chain

import (
	"context"
	"errors"
	"fmt"

	"github.com/repute-net/repute/chain/refusal"
)

// finalKey holds the hashes of the final and of the justified block. Both are
// on the main chain, and the second is the first or descends from it.
const finalKey = "F"

// anchors are the blocks that work alone cannot undo.
type anchors struct{ final, justified Tip }

func (r records) anchors() (anchors, error) {
	raw, err := r.sized([]byte(finalKey), 2*len(Hash{}))
	if errors.Is(err, ErrNotFound) {
		first, err := r.linkAt(0)
		return anchors{first.Tip, first.Tip}, err
	}
	if err != nil {
		return anchors{}, err
	}
	final, finalErr := r.link(Hash(raw))
	justified, justifiedErr := r.link(Hash(raw[len(Hash{}):]))
	if err := errors.Join(finalErr, justifiedErr); errors.Is(err, ErrNotFound) {
		return anchors{}, damaged("the final or the justified block is missing")
	} else if err != nil {
		return anchors{}, err
	}
	return anchors{final.Tip, justified.Tip}, nil
}

func (c *Chain) loadAnchors() error {
	stored, err := read(c, records.anchors)
	if err == nil {
		c.anchors.Store(&stored)
	}
	return err
}

// Final returns the newest block that this node will never leave: block 0
// until another is finalized.
func (c *Chain) Final() Tip { return c.anchors.Load().final }

// Justified returns the block that a branch must hold to be chosen.
func (c *Chain) Justified() Tip { return c.anchors.Load().justified }

// Final returns the view's final block, which is on the view's main chain.
func (v *View) Final() (Tip, error) {
	stored, err := v.records.anchors()
	return stored.final, err
}

// Justified returns the view's justified block, which is on its main chain.
func (v *View) Justified() (Tip, error) {
	stored, err := v.records.anchors()
	return stored.justified, err
}

// Finalize makes a stored block final, durably, and moves to it if it is on
// another branch, however light. It returns ErrNotFound for an unknown block,
// and refuses one that is invalid or conflicts with the final block.
func (c *Chain) Finalize(ctx context.Context, hash Hash) error {
	return c.anchor(ctx, hash, func(a anchors, block Tip) anchors {
		if block.Header.Height > a.final.Header.Height {
			a.final = block
		}
		if block.Header.Height > a.justified.Header.Height {
			a.justified = block
		}
		return a
	})
}

// Justify is Finalize for the highest justified checkpoint: its branch is
// preferred to any heavier one, until another is justified.
func (c *Chain) Justify(ctx context.Context, hash Hash) error {
	return c.anchor(ctx, hash, func(a anchors, block Tip) anchors {
		if block.Header.Height >= a.final.Header.Height {
			a.justified = block
		}
		return a
	})
}

// anchor brings a block onto the main chain, and records the anchors that follow.
func (c *Chain) anchor(ctx context.Context, hash Hash, next func(anchors, Tip) anchors) error {
	if err := c.lock(ctx); err != nil {
		return err
	}
	defer c.unlock()
	block, err := read(c, func(r records) (link, error) { return r.link(hash) })
	if err != nil {
		return err
	}
	if err := c.enter(ctx, block.Tip); err != nil {
		return err
	}
	old := *c.anchors.Load()
	if a := next(old, block.Tip); a != old {
		return c.commitAnchors(a, nil)
	}
	return nil
}

// enter moves to a stored block, unless the main chain holds it already.
func (c *Chain) enter(ctx context.Context, block Tip) error {
	path, err := read(c, func(r records) (branch, error) { return r.branchTo(block.Hash) })
	if err != nil || len(path.blocks) == 0 {
		return err
	}
	if reason, bad := c.invalid.Get(block.Hash); bad {
		return reason
	}
	a, head := *c.anchors.Load(), c.Head()
	if path.fork < a.final.Header.Height {
		return conflictsWithFinal(block.Header, a.final)
	}
	if path.fork < a.justified.Header.Height {
		a.justified = a.final
	}
	c.freeze()
	if err := c.commitAnchors(a, append(head.Hash[:], block.Hash[:]...)); err != nil {
		return err
	}
	if err := c.settle(ctx); err != nil {
		return err
	}
	reason, _ := c.invalid.Get(block.Hash)
	return reason
}

// commitAnchors stores the anchors, with the plan of a reorganization if any.
func (c *Chain) commitAnchors(a anchors, plan []byte) error {
	tx := c.db.Begin()
	defer tx.Discard()
	tx.Data().Put([]byte(finalKey), append(a.final.Hash[:], a.justified.Hash[:]...))
	if plan != nil {
		tx.Data().Put([]byte(reorgKey), plan)
	}
	if err := tx.Commit(true); err != nil {
		return fmt.Errorf("storing the final block: %w", err)
	}
	c.anchors.Store(&a)
	return nil
}

func conflictsWithFinal(h Header, final Tip) error {
	return refusal.New(ConflictsFinal, "block %d is on a branch without block %d, which is final", h.Height, final.Header.Height)
}

// sideFork remembers where the last side block's branch leaves the main chain,
// so that a long branch is not walked again for each of its blocks.
type sideFork struct {
	block  Hash
	height uint64
}

// mayLead tells whether a block that does not extend the head holds the
// justified block, and refuses it if it conflicts with the final one.
func (c *Chain) mayLead(stored records, block Tip, known bool) (bool, error) {
	a := c.anchors.Load()
	k, err := stored.kept()
	if err != nil || a.justified.Header.Height == 0 && k.floor == 0 {
		return true, err
	}
	if known {
		if _, onMain, err := stored.mainLink(block.Hash); onMain || err != nil {
			return false, err
		}
	}
	fork := c.lastSide.height
	if c.lastSide.block != block.Header.Parent {
		path, err := stored.branchTo(block.Header.Parent)
		if err != nil {
			return false, err
		}
		fork = path.fork
	}
	if fork < a.final.Header.Height {
		return false, conflictsWithFinal(block.Header, a.final)
	}
	if fork < k.floor {
		return false, belowFloor(k.floor)
	}
	c.lastSide = sideFork{block.Hash, fork}
	return fork >= a.justified.Header.Height, nil
}
