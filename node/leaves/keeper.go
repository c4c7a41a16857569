// Package leaves gives a node the trees of commitments. A full node derives them
// from its state when they are first needed, and serves them in pages; a light
// node copies them and checks them against the checkpoint.
package leaves

import (
	"context"
	"fmt"

	lru "github.com/hashicorp/golang-lru/v2"

	"github.com/repute-net/repute/chain"
	"github.com/repute-net/repute/node/bundle"
	"github.com/repute-net/repute/reputation"
	"github.com/repute-net/repute/reputation/anon"
)

const (
	// keptTrees covers the two checkpoints that are served and those being voted on.
	keptTrees = 5
	// maxBehind is how many checkpoints below the head a stranger's root may be.
	maxBehind = 1024
)

// Keeper derives trees. It is safe for concurrent use.
type Keeper struct {
	chain  *chain.Chain
	prover *bundle.Prover
	life   context.Context //nolint:containedctx // work done for strangers ends with the node, or hanging up would have it done again
	stop   context.CancelFunc
	trees  *lru.Cache[chain.Hash, anon.Tree]
	// roots has room for every block that a stranger may name, so none is derived twice.
	roots *lru.Cache[chain.Hash, anon.Element]

	// turn lets one tree be derived at a time, and guards last.
	turn chan struct{}
	last anon.Tree
}

// New returns a keeper that takes its scores from the prover.
func New(c *chain.Chain, prover *bundle.Prover) *Keeper {
	k := &Keeper{chain: c, prover: prover, turn: make(chan struct{}, 1)}
	k.life, k.stop = context.WithCancel(context.Background())
	// These fail only for a size below 1.
	k.trees, _ = lru.New[chain.Hash, anon.Tree](keptTrees)
	k.roots, _ = lru.New[chain.Hash, anon.Element](2 * maxBehind)
	return k
}

// Close ends a derivation under way.
func (k *Keeper) Close() { k.stop() }

// Root returns the root after a block of the main chain, however deep. It is
// for the node's own use.
func (k *Keeper) Root(ctx context.Context, block chain.Hash) (anon.Element, error) {
	return k.root(ctx, ctx, block)
}

func (k *Keeper) root(waiting, working context.Context, block chain.Hash) (anon.Element, error) {
	if root, found := k.roots.Get(block); found {
		return root, nil
	}
	tree, err := k.tree(waiting, working, block)
	return tree.Root(), err
}

// tree waits its turn until waiting ends, and derives until working does.
func (k *Keeper) tree(waiting, working context.Context, block chain.Hash) (anon.Tree, error) {
	if tree, found := k.trees.Get(block); found {
		return tree, nil
	}
	select {
	case k.turn <- struct{}{}:
		defer func() { <-k.turn }()
	case <-waiting.Done():
		return anon.Tree{}, waiting.Err()
	}
	if tree, found := k.trees.Get(block); found {
		return tree, nil
	}
	leaves, err := k.leaves(working, block)
	if err != nil {
		return anon.Tree{}, fmt.Errorf("deriving the tree of commitments: %w", err)
	}
	tree, _, err := k.last.Update(working, leaves)
	if err != nil {
		return anon.Tree{}, err
	}
	k.last = tree
	k.trees.Add(block, tree)
	k.roots.Add(block, tree.Root())
	return tree, nil
}

func (k *Keeper) leaves(ctx context.Context, block chain.Hash) ([]anon.Leaf, error) {
	view, g := k.chain.View(), k.chain.Genesis()
	defer view.Close()
	tip, state, err := view.StateAfter(block)
	if err != nil {
		return nil, err
	}
	var scores *reputation.ScoreTree
	if len(g.Founders) > 0 {
		if scores, err = k.prover.Scores(ctx, block); err != nil {
			return nil, err
		}
	}
	return reputation.LeavesAt(ctx, state, &g.Params, tip.Header, scores)
}
