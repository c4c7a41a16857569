package period

import (
	"context"

	lru "github.com/hashicorp/golang-lru/v2"

	"github.com/repute-net/repute/chain"
	"github.com/repute-net/repute/reputation/rule"
	"github.com/repute-net/repute/store"
)

// cachedTables covers the table in force, the next, and one that a
// reorganization may return to.
const cachedTables = 3

// cache holds tables by the hash of their block, so no fork can mistake another's.
type cache struct {
	memory *lru.Cache[chain.Hash, *Table]
	disk   disk
	// busy holds a token while a table is loaded or computed. One at a time
	// bounds the memory, and lets all who need a table share the work.
	busy chan struct{}
}

func cacheOf(v *rule.View) *cache {
	return chain.Cache(v.Block.Past, func(local *store.Local) *cache {
		memory, _ := lru.New[chain.Hash, *Table](cachedTables) // it fails only for a size below 1
		return &cache{memory: memory, disk: disk{local}, busy: make(chan struct{}, 1)}
	})
}

func (c *cache) get(ctx context.Context, seal Seal, compute func() (*Table, error)) (*Table, error) {
	if t, ok := c.memory.Get(seal.Block); ok && seal.fits(t) {
		return t, nil
	}
	select {
	case c.busy <- struct{}{}:
		defer func() { <-c.busy }()
	case <-ctx.Done():
		return nil, ctx.Err()
	}
	if t, ok := c.memory.Get(seal.Block); ok && seal.fits(t) {
		return t, nil
	}
	t := c.disk.load(seal.Block)
	if t == nil || !seal.fits(t) {
		var err error
		if t, err = compute(); err != nil {
			return nil, err
		}
	}
	c.memory.Add(seal.Block, t)
	return t, nil
}
