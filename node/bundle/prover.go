// Package bundle proves what a final checkpoint's state and scores say: to
// peers one record at a time, and to anyone as a bundle that stands alone.
package bundle

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"sync"

	lru "github.com/hashicorp/golang-lru/v2"

	"github.com/repute-net/repute/chain"
	"github.com/repute-net/repute/reputation"
)

const (
	// keptAhead is how many trees are kept of checkpoints that are not final yet.
	keptAhead = 2
	// keptRoots outlasts any tree, as a vote needs the root only.
	keptRoots = 256
)

// ErrNotServed says that a block is neither of the last two final checkpoints.
var ErrNotServed = errors.New("this node proves nothing at that checkpoint; ask at its newest final one")

// Prover makes proofs, and keeps the scores' trees that they need.
type Prover struct {
	chain *chain.Chain
	life  context.Context //nolint:containedctx // work done for strangers ends with the node, and not with their request
	stop  context.CancelFunc
	// turn lets one tree be computed at a time.
	turn  chan struct{}
	roots *lru.Cache[chain.Hash, [32]byte]

	mu    sync.Mutex
	trees map[chain.Hash]keptTree
}

type keptTree struct {
	*reputation.ScoreTree
	height uint64
}

// New returns a prover over a chain.
func New(c *chain.Chain) *Prover {
	p := &Prover{chain: c, turn: make(chan struct{}, 1), trees: map[chain.Hash]keptTree{}}
	p.life, p.stop = context.WithCancel(context.Background())
	p.roots, _ = lru.New[chain.Hash, [32]byte](keptRoots) // it fails only for a size below 1
	return p
}

// Close ends a computation under way.
func (p *Prover) Close() { p.stop() }

// ScoresRoot returns the root of the scores after a block of the main chain. It
// is for the node's own use: it computes them for any block, however deep.
func (p *Prover) ScoresRoot(ctx context.Context, block chain.Hash) ([32]byte, error) {
	if root, found := p.roots.Get(block); found {
		return root, nil
	}
	tree, err := p.scores(ctx, ctx, block)
	if err != nil {
		return [32]byte{}, err
	}
	return tree.Root(), nil
}

// Scores is ScoresRoot for the whole tree.
func (p *Prover) Scores(ctx context.Context, block chain.Hash) (*reputation.ScoreTree, error) {
	return p.scores(ctx, ctx, block)
}

// Serves returns ErrNotServed for a block at which strangers are not answered.
func (p *Prover) Serves(block chain.Hash) error {
	view := p.chain.View()
	defer view.Close()
	_, err := p.served(view, block)
	return err
}

// scores waits its turn until waiting ends, and computes until working does.
func (p *Prover) scores(waiting, working context.Context, block chain.Hash) (*reputation.ScoreTree, error) {
	if tree := p.kept(block); tree != nil {
		return tree, nil
	}
	select {
	case p.turn <- struct{}{}:
		defer func() { <-p.turn }()
	case <-waiting.Done():
		return nil, waiting.Err()
	}
	if tree := p.kept(block); tree != nil {
		return tree, nil
	}
	view := p.chain.View()
	defer view.Close()
	tip, state, err := view.StateAfter(block)
	if err != nil {
		return nil, err
	}
	tree, err := reputation.ScoresAt(working, state, &p.chain.Genesis().Params, tip.Header)
	if err != nil {
		return nil, fmt.Errorf("computing the scores of block %d: %w", tip.Header.Height, err)
	}
	p.keep(block, keptTree{tree, tip.Header.Height})
	return tree, nil
}

func (p *Prover) kept(block chain.Hash) *reputation.ScoreTree {
	p.mu.Lock()
	defer p.mu.Unlock()
	return p.trees[block].ScoreTree
}

// keep never drops a tree that is served, so no caller can have one computed twice.
func (p *Prover) keep(block chain.Hash, tree keptTree) {
	p.roots.Add(block, tree.Root())
	final := p.chain.Final().Header.Height
	p.mu.Lock()
	defer p.mu.Unlock()
	p.trees[block] = tree
	ahead := 0
	for _, hash := range slices.SortedFunc(maps.Keys(p.trees), func(a, b chain.Hash) int { return cmp.Compare(p.trees[b].height, p.trees[a].height) }) {
		height := p.trees[hash].height
		if height > final {
			ahead++
		}
		if height > final && ahead > keptAhead || height <= final && !p.serves(height, final) {
			delete(p.trees, hash)
		}
	}
}

// serves allows the checkpoint before the newest too, as a client may be a moment behind.
func (p *Prover) serves(height, final uint64) bool {
	return height == final || height+uint64(p.chain.Genesis().Params.CheckpointBlocks) == final
}

// served returns a block's height, or ErrNotServed.
func (p *Prover) served(view *chain.View, block chain.Hash) (uint64, error) {
	onMain, err := view.OnMain(block)
	if err != nil {
		return 0, err
	}
	if !onMain {
		return 0, ErrNotServed
	}
	tip, err := view.Tip(block)
	if err != nil {
		return 0, err
	}
	if !p.serves(tip.Header.Height, p.chain.Final().Header.Height) {
		return 0, ErrNotServed
	}
	return tip.Header.Height, nil
}
