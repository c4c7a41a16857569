package chain

import (
	"fmt"
	"reflect"
	"sync"

	"github.com/repute-net/repute/store"
)

// Past is the ancestors of a block, with their states. It is good for as long
// as its BlockContext is.
type Past struct {
	chain   *Chain
	records records
	// parent is the height of the block that state follows.
	parent uint64
	state  store.Reader
}

// Tip returns the ancestor at a height.
func (p *Past) Tip(height uint64) (Tip, error) {
	if height > p.parent {
		return Tip{}, fmt.Errorf("block %d is no ancestor of block %d", height, p.parent+1)
	}
	l, err := p.records.linkAt(height)
	return l.Tip, err
}

// State returns the state after the ancestor at a height. It reads the undo
// data of every block since, so the caller bounds the depth.
func (p *Past) State(height uint64) (store.Reader, error) {
	if _, err := p.Tip(height); err != nil {
		return nil, err
	}
	return store.Rewind(p.state, p.parent-height, func(back uint64) ([]byte, error) { return p.records.undo(p.parent - back) })
}

// caches holds one value of each type, for Cache.
type caches struct{ byType sync.Map }

// Cache returns the chain's one value of type T, in which rules keep what is
// costly to derive from the past. What it holds must never change an answer.
// open makes it, and may be called in vain. A replay starts with caches of its
// own, and gives open no local records, so that it derives everything anew.
func Cache[T any](p *Past, open func(*store.Local) *T) *T {
	byType, key := &p.chain.caches.byType, reflect.TypeFor[T]()
	cache, found := byType.Load(key)
	if !found {
		var local *store.Local
		if p.chain.db != nil {
			local = p.chain.db.Local()
		}
		cache, _ = byType.LoadOrStore(key, open(local))
	}
	return cache.(*T) //nolint:errcheck,forcetypeassert // the key is the value's type
}
