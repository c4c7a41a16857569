package chain

import (
	"context"
	"errors"
	"fmt"
	"math"

	"github.com/repute-net/repute/chain/refusal"
	"github.com/repute-net/repute/store"
)

// Outcome says what became of an imported block.
type Outcome int

// The outcomes of an import.
const (
	Extended    Outcome = iota + 1 // it is the head, on top of the old one
	Reorganized                    // it is the head, and blocks were undone
	Side                           // it is stored, and its events are not yet judged
	Known                          // it was stored already
)

func (o Outcome) String() string {
	return [...]string{"refused", "extended", "reorganized", "side", "known"}[o]
}

// Easing makes a block on an old parent nearly free. So a lone side block is
// kept only if it cost about as much as the head, and its chain is close behind.
const (
	sideDiscount = 8
	sideDepth    = 64
)

// arrival says how a block came.
type arrival int

const (
	alone arrival = iota
	inProvedRun
)

// Import checks and stores a block, and moves to it if it ends the best chain.
// A refusal means that the block is invalid for everyone, except UnknownParent,
// EarlyBlock, StaleFork and ConflictsFinal. Any other error is a fault of this
// node.
func (c *Chain) Import(ctx context.Context, b *Block) (Outcome, error) {
	return c.observedImport(ctx, &candidate{Block: b, how: alone})
}

func (c *Chain) importBlock(ctx context.Context, b *candidate) (Outcome, error) {
	hash := b.Header.Hash()
	if err := checkWork(&c.genesis.Params, b.Header, hash); err != nil {
		return 0, err
	}
	if b.how == alone {
		c.sightings.note(b.Header, hash, c.Head().Header)
	}
	if err := c.lock(ctx); err != nil {
		return 0, err
	}
	defer c.unlock()
	if reason, bad := c.invalid.Get(hash); bad {
		return 0, reason
	}
	outcome, err := c.place(b, hash)
	if err != nil || outcome != Reorganized {
		return outcome, err
	}
	if err := c.settle(ctx); err != nil {
		return 0, err
	}
	if reason, bad := c.invalid.Get(hash); bad {
		return 0, reason
	}
	return Reorganized, nil
}

// place stores a block in one transaction. If the block calls for a
// reorganization, that is recorded with it and left to settle.
func (c *Chain) place(b *candidate, hash Hash) (Outcome, error) {
	tx := c.db.Begin()
	defer tx.Discard()
	stored, head := records{tx.Data()}, *c.head.Load()

	_, err := stored.link(hash)
	known := err == nil
	if !known && !errors.Is(err, ErrNotFound) {
		return 0, err
	}
	parent, err := c.parentOf(stored, b.Header.Parent)
	if err != nil {
		return 0, err
	}
	l, err := parent.extend(c.genesis, b.Header, hash)
	if err != nil {
		return 0, err
	}
	// Even for a known block: the caller may pass this copy on to peers.
	if b.checked == nil {
		if err := b.checkBody(c.genesis.Params.MaxBlockEvents); err != nil {
			return 0, err
		}
	}

	mayLead := true
	if parent.Hash != head.Hash {
		if mayLead, err = c.mayLead(stored, l.Tip, known); err != nil {
			return 0, err
		}
	}
	outcome, newHead := Side, head
	switch {
	case parent.Hash == head.Hash:
		if err := c.connect(tx, head.Tip, l.Tip, b); err != nil {
			return 0, err
		}
		outcome, newHead = Extended, l
	case mayLead && l.Beats(head.Tip):
		tx.Data().Put([]byte(reorgKey), append(head.Hash[:], hash[:]...))
		outcome = Reorganized
	case known:
		return Known, nil
	case b.how == alone && !worthKeeping(l.Tip, head.Tip):
		return 0, refusal.New(StaleFork, "block %d is on a fork with too little work to keep", b.Header.Height)
	}
	putBlock(tx.Data(), l, b.Events)
	c.freeze()
	if err := tx.Commit(b.how == alone && outcome == Extended); err != nil {
		return 0, fmt.Errorf("storing block %d: %w", b.Header.Height, err)
	}
	if outcome != Reorganized {
		c.publish(newHead, nil)
	}
	return outcome, nil
}

func worthKeeping(side, head Tip) bool {
	reach := min(head.Header.Difficulty, math.MaxUint64/sideDepth) * sideDepth
	return side.Header.Difficulty >= head.Header.Difficulty/sideDiscount && side.Work.Add(reach).Cmp(head.Work) >= 0
}

// connect makes a child of the stored head the head. The events are known to
// be the ones that its header commits to, so a refusal condemns its hash.
func (c *Chain) connect(tx *store.Tx, parent, block Tip, body *candidate) (err error) {
	checked := body.checked
	if checked == nil {
		checked, err = c.checkAll(body.Events)
	}
	if err == nil {
		err = c.execute(tx, tx.Data(), parent, block.Header, checked)
	}
	if refusal.CodeOf(err) != "" {
		c.invalid.Add(block.Hash, err)
	}
	if err != nil {
		return err
	}
	undo, err := tx.Undo()
	if err != nil {
		return err
	}
	tx.Data().Put(heightKey(undoPrefix, block.Header.Height), pack(undo))
	putHead(tx.Data(), block)
	if c.lastSide.height == parent.Header.Height {
		// The remembered branch may be joining the main chain.
		c.lastSide = sideFork{}
	}
	c.checked.forget(checked)
	return nil
}

func (c *Chain) execute(tx *store.Tx, data *store.Overlay, parent Tip, h Header, events []*Checked) error {
	trial, err := c.newTrial(tx.State(), data, parent, h.Time, h.Miner)
	if err != nil {
		return err
	}
	for i, e := range events {
		if err := trial.Apply(e); err != nil {
			return atEvent(i, err)
		}
	}
	if err := trial.finish(); err != nil {
		return err
	}
	root, err := tx.Root()
	if err == nil && root != h.StateRoot {
		return refusal.New(BadStateRoot, "block %d claims state root %x, and its events give %x", h.Height, h.StateRoot, root)
	}
	return err
}
