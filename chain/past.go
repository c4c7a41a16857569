package chain

import (
	"fmt"
	"reflect"
	"sync"

	"github.com/repute-net/repute/store"
)

// Ancestry reads the ancestors of a block.
type Ancestry interface {
	// Tip returns the ancestor at a height.
	Tip(height uint64) (Tip, error)
	// State returns the state after the ancestor at a height. It may read the
	// undo data of every block since, so the caller bounds the depth.
	State(height uint64) (store.Reader, error)
}

// Past is the ancestors of a block, with their states. It is good for as long
// as its BlockContext is.
type Past struct {
	Ancestry
	caches *caches
	// db is nil if there are no local records.
	db *store.DB
}

// NewPast returns a past with caches of its own, for rules that run without a chain.
func NewPast(a Ancestry) *Past { return &Past{Ancestry: a, caches: &caches{}} }

// storedAncestry reads a chain's records.
type storedAncestry struct {
	records records
	// parent is the height of the block that state follows.
	parent uint64
	state  store.Reader
}

func (p *storedAncestry) Tip(height uint64) (Tip, error) {
	if height > p.parent {
		return Tip{}, fmt.Errorf("block %d is no ancestor of block %d", height, p.parent+1)
	}
	l, err := p.records.linkAt(height)
	return l.Tip, err
}

func (p *storedAncestry) State(height uint64) (store.Reader, error) {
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
	byType, key := &p.caches.byType, reflect.TypeFor[T]()
	cache, found := byType.Load(key)
	if !found {
		var local *store.Local
		if p.db != nil {
			local = p.db.Local()
		}
		cache, _ = byType.LoadOrStore(key, open(local))
	}
	return cache.(*T) //nolint:errcheck,forcetypeassert // the key is the value's type
}
