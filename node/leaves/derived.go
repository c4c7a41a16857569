package leaves

import (
	"context"
	"time"

	"github.com/repute-net/repute/chain"
	"github.com/repute-net/repute/chain/finality"
	"github.com/repute-net/repute/chain/params"
	"github.com/repute-net/repute/chain/refusal"
	"github.com/repute-net/repute/reputation/anon"
)

// settledBlocks lie above the block that a wallet proves at, so that a verifier
// has it too, and a race between miners does not undo it.
const settledBlocks = 2

// Derived implements anonymous.Trees on a network with no committee.
type Derived struct{ Keeper *Keeper }

func (d Derived) interval() uint64 { return uint64(d.Keeper.chain.Genesis().Params.CheckpointBlocks) } //nolint:gosec // at least 1

func (d Derived) blockAt(height uint64) (chain.Tip, error) {
	view := d.Keeper.chain.View()
	defer view.Close()
	return view.TipAt(height)
}

// Newest returns the tree at the highest settled multiple of checkpoint_blocks.
func (d Derived) Newest(ctx context.Context) (anon.Tree, anon.Root, *finality.Trail, error) {
	head := d.Keeper.chain.Head().Header.Height
	height := (max(head, settledBlocks) - settledBlocks) / d.interval() * d.interval()
	block, err := d.blockAt(height)
	if err != nil {
		return anon.Tree{}, anon.Root{}, nil, err
	}
	if g := d.Keeper.chain.Genesis(); height == 0 || time.Since(time.UnixMilli(block.Header.Time)) > g.Params.AnonRootLife() {
		advice := ""
		if g.ID() == params.Open().ID() {
			advice = "; on the open network a node without peers mines only for pending events, so connect to a peer, or try this with --dev"
		}
		return anon.Tree{}, anon.Root{}, nil, refusal.New(NoTree, "there is no recent tree of commitments: the next comes with block %d, and the chain is at %d%s",
			height+d.interval()+settledBlocks, head, advice)
	}
	tree, err := d.Keeper.tree(ctx, d.Keeper.life, block.Hash)
	return tree, anon.Root{Hash: tree.Root(), Height: height, Time: block.Header.Time}, nil, err
}

// Confirm derives only recent blocks of the main chain, each of them once, so
// strangers can ask for no more than one tree per checkpoint interval.
func (d Derived) Confirm(ctx context.Context, root anon.Root, _ *finality.Trail) error {
	head := d.Keeper.chain.Head().Header
	switch {
	case root.Height == 0 || root.Height%d.interval() != 0:
		return refusal.New(UnknownRoot, "trees are derived every %d blocks, and not at block %d", d.interval(), root.Height)
	case root.Height > head.Height:
		return refusal.New(UnknownRoot, "the proof's root is of block %d, and this node's chain is at %d", root.Height, head.Height)
	case (head.Height-root.Height)/d.interval() > maxBehind, root.Time < head.Time-d.Keeper.chain.Genesis().Params.AnonRootLife().Milliseconds():
		return refusal.New(UnknownRoot, "the proof's root, of block %d, has expired; make a new proof", root.Height)
	}
	block, err := d.blockAt(root.Height)
	if err != nil {
		return err
	}
	if block.Header.Time == root.Time {
		if derived, err := d.Keeper.root(ctx, d.Keeper.life, block.Hash); err != nil || derived == root.Hash {
			return err
		}
	}
	return refusal.New(UnknownRoot, "this node's block %d has another root than the proof's; if the chain has just reorganized, make a new proof", root.Height)
}
