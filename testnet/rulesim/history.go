package rulesim

import (
	"crypto/sha256"
	"fmt"
	"slices"

	"github.com/repute-net/repute/chain"
	"github.com/repute-net/repute/store"
)

// history is the blocks that have ended. Of their states it keeps the one at the
// start of the newest scoring period, which is all that a table is computed from.
type history struct {
	tips   []chain.Tip
	kept   store.Reader
	keptAt uint64
}

func (h *history) clone() *history {
	return &history{tips: slices.Clone(h.tips), kept: h.kept, keptAt: h.keptAt}
}

// add records a block, and returns the hash that it makes up for it.
func (h *history) add(b *chain.BlockContext) chain.Hash {
	tip := chain.Tip{Hash: sha256.Sum256(fmt.Appendf(nil, "%s %d", b.Parent, b.Time))}
	tip.Header = chain.Header{Height: b.Height, Time: b.Time, Parent: b.Parent, Miner: b.Miner}
	h.tips = append(h.tips, tip)
	return tip.Hash
}

// Tip implements chain.Ancestry.
func (h *history) Tip(height uint64) (chain.Tip, error) {
	if height >= uint64(len(h.tips)) {
		return chain.Tip{}, fmt.Errorf("block %d has not ended", height)
	}
	return h.tips[height], nil
}

// State implements chain.Ancestry.
func (h *history) State(height uint64) (store.Reader, error) {
	if h.kept == nil || height != h.keptAt {
		return nil, fmt.Errorf("a simulation keeps the state at the start of the newest scoring period, and not that of block %d", height)
	}
	return h.kept, nil
}

func (h *history) timeOf(hash chain.Hash) (int64, bool, error) {
	for _, tip := range slices.Backward(h.tips) {
		if tip.Hash == hash {
			return tip.Header.Time, true, nil
		}
	}
	return 0, false, nil
}

// freeze returns a copy of a state that never changes.
func freeze(state store.Reader) (store.Reader, error) {
	var records []store.Change
	err := state.Scan(nil, nil, func(key, value []byte) (bool, error) {
		records = append(records, store.Change{Key: key, Value: value})
		return true, nil
	})
	if err != nil {
		return nil, err
	}
	copied := store.NewMemory()
	err = copied.Write(records, false)
	return copied.View(), err
}
