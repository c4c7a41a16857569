package chain

import (
	"fmt"
	"sync"
	"time"

	lru "github.com/hashicorp/golang-lru/v2"

	"github.com/repute-net/repute/store"
)

// keptStates covers the last two final checkpoints and two snapshots.
const keptStates = 4

// pastStates holds past states by the hash of their block.
type pastStates = lru.Cache[Hash, *pastState]

type pastState struct {
	mu      sync.Mutex
	earlier *store.Earlier
	// followed is the last block whose changes earlier knows.
	followed Hash
}

// StateAfter returns a block of the main chain and the state that it left, which
// is good until the view is closed. Any other block is ErrNotFound.
func (v *View) StateAfter(block Hash) (Tip, store.Reader, error) {
	tip, err := v.Tip(block)
	if err != nil {
		return Tip{}, nil, err
	}
	if onMain, err := v.OnMain(block); err != nil {
		return Tip{}, nil, err
	} else if !onMain {
		return Tip{}, nil, fmt.Errorf("block %d is not on the main chain: %w", tip.Header.Height, ErrNotFound)
	}
	state, err := v.Next(time.Now()).Past.State(tip.Header.Height)
	return tip, state, err
}

// ProverAt reads and proves the state after the main chain's block at a height,
// until the view is closed. The first call reads the undo data of every block
// since, so the caller bounds the depth; later ones read only that of new blocks.
func (v *View) ProverAt(height uint64) (*store.Prover, error) {
	head := v.head.Header.Height
	if height > head {
		return nil, fmt.Errorf("block %d is beyond the head: %w", height, ErrNotFound)
	}
	block, err := v.records.linkAt(height)
	if err != nil {
		return nil, err
	}
	kept := v.pastState(block.Hash)
	kept.mu.Lock()
	defer kept.mu.Unlock()
	followed, onMain, err := v.records.mainLink(kept.followed)
	if err != nil {
		return nil, err
	}
	if onMain {
		err = kept.earlier.Follow(head-followed.Header.Height, v.undoAfter(followed.Header.Height))
	} else {
		err = kept.rewind(v, block.Header)
	}
	if err != nil {
		return nil, err
	}
	kept.followed = v.head.Hash
	return kept.earlier.Through(v.snapshot.Snapshot), nil
}

func (s *pastState) rewind(v *View, to Header) error {
	earlier, err := v.snapshot.Earlier(v.head.Header.Height-to.Height, v.undoAfter(to.Height))
	if err != nil {
		return err
	}
	if earlier.Root() != to.StateRoot {
		return damaged("the undo data does not lead to the state of block %d", to.Height)
	}
	s.earlier = earlier
	return nil
}

func (v *View) undoAfter(height uint64) func(uint64) ([]byte, error) {
	return func(i uint64) ([]byte, error) { return v.records.undo(height + 1 + i) }
}

func (v *View) pastState(block Hash) *pastState {
	states := Cache(&Past{caches: &v.chain.caches}, func(*store.Local) *pastStates {
		states, _ := lru.New[Hash, *pastState](keptStates) // it fails only for a size below 1
		return states
	})
	fresh := &pastState{}
	if kept, found, _ := states.PeekOrAdd(block, fresh); found {
		states.Get(block) // marks it as used
		return kept
	}
	return fresh
}
