// Package chain keeps the heaviest valid chain of blocks, and the state that
// its events produce. What an event means is left to Rules.
package chain

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"sync"
	"sync/atomic"

	lru "github.com/hashicorp/golang-lru/v2"

	"github.com/repute-net/repute/chain/params"
	"github.com/repute-net/repute/store"
)

// invalidBlocks bounds the memory of bad blocks. One that is forgotten is
// merely checked again.
const invalidBlocks = 4096

// Chain is safe for concurrent use. Readers never wait for a block to be
// applied, and never see part of a reorganization.
type Chain struct {
	db      *store.DB
	genesis *params.Genesis
	rules   Rules
	log     *slog.Logger
	checked *checkedCache
	invalid *lru.Cache[Hash, error]

	sightings sightings
	resumed   bool
	caches    caches

	// writer holds a token while somebody uses the store's one transaction.
	writer chan struct{}
	// head is the last published head. It changes under writer and mu.
	head atomic.Pointer[link]
	// anchors and lastSide change under writer.
	anchors  atomic.Pointer[anchors]
	lastSide sideFork
	// swept, under writer, is where the search for old side blocks goes on.
	swept []byte

	mu sync.Mutex
	// frozen, set under writer and mu, is the store as it was at head. Readers
	// get it from the start of a write until the outcome is known and whole.
	frozen  *sharedSnapshot
	changed chan struct{}
	onReorg []func(dropped [][]byte)
}

// Open loads the chain in db. It writes block 0 if there is none, and finishes
// a reorganization that was interrupted.
func Open(db *store.DB, g *params.Genesis, rules Rules, log *slog.Logger) (*Chain, error) {
	checked, err := newCheckedCache()
	if err != nil {
		return nil, err
	}
	invalid, err := lru.New[Hash, error](invalidBlocks)
	if err != nil {
		return nil, err
	}
	if log == nil {
		log = slog.New(slog.DiscardHandler)
	}
	c := &Chain{
		db: db, genesis: g, rules: rules, log: log, checked: checked, invalid: invalid,
		writer: make(chan struct{}, 1), changed: make(chan struct{}),
	}
	head, err := c.loadHead()
	if err == nil {
		c.head.Store(&head)
		err = c.loadAnchors()
	}
	if err == nil {
		err = c.resume()
	}
	if err != nil {
		return nil, fmt.Errorf("opening the chain: %w", err)
	}
	return c, nil
}

func (c *Chain) resume() error {
	plan, err := read(c, func(r records) ([]byte, error) { return r.data.Get([]byte(reorgKey)) })
	if err != nil {
		return err
	}
	if c.resumed = plan != nil; c.resumed {
		c.log.Info("finishing a reorganization that was interrupted", "height", c.Head().Header.Height)
	}
	return c.settle(context.Background())
}

// Resumed tells whether Open had to finish a reorganization.
func (c *Chain) Resumed() bool { return c.resumed }

func (c *Chain) loadHead() (link, error) {
	tx := c.db.Begin()
	defer tx.Discard()
	head, err := records{tx.Data()}.head()
	if errors.Is(err, ErrNotFound) {
		return c.writeGenesis(tx)
	}
	if err != nil {
		return link{}, err
	}
	return head, checkStoredRoot(tx, head.Header)
}

func checkStoredRoot(tx *store.Tx, h Header) error {
	root, err := tx.Root()
	if err == nil && root != h.StateRoot {
		return damaged("the state is not that of block %d", h.Height)
	}
	return err
}

func (c *Chain) writeGenesis(tx *store.Tx) (link, error) {
	if err := c.rules.Genesis(tx.State()); err != nil {
		return link{}, err
	}
	root, err := tx.Root()
	if err != nil {
		return link{}, err
	}
	// With the network ID as the first parent, no block fits two networks.
	header := Header{
		Version: c.genesis.VersionAt(0), Parent: c.genesis.ID(), Time: c.genesis.Time,
		EventsRoot: eventsRoot(nil), StateRoot: root,
	}
	first := link{Tip: Tip{Header: header, Hash: header.Hash()}, pace: firstPace(&c.genesis.Params)}
	putBlock(tx.Data(), first, nil)
	putHead(tx.Data(), first.Tip)
	return first, tx.Commit(true)
}

// Head returns the last block of the best chain.
func (c *Chain) Head() Tip { return c.head.Load().Tip }

// Genesis returns the network's genesis.
func (c *Chain) Genesis() *params.Genesis { return c.genesis }

// Changed returns a channel that is closed when the head next changes. Call it
// before reading the head, or a change can be missed.
func (c *Chain) Changed() <-chan struct{} {
	c.mu.Lock()
	defer c.mu.Unlock()
	return c.changed
}

// OnReorg registers a listener for the events that a reorganization took out
// of the chain, oldest first, up to 8 MiB. It runs before any View shows the
// new head, so that nobody judges an event without those that it depended on.
// It must therefore be quick, and may call no method of the chain but Head.
func (c *Chain) OnReorg(listener func(dropped [][]byte)) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.onReorg = append(c.onReorg, listener)
}

// lock takes the right to write. On success the store is at the published head.
func (c *Chain) lock(ctx context.Context) error {
	if err := ctx.Err(); err != nil {
		return err
	}
	select {
	case c.writer <- struct{}{}:
	case <-ctx.Done():
		return ctx.Err()
	}
	// The last writer stopped short, on a fault or because its context ended.
	if c.frozen != nil {
		if err := c.settle(ctx); err != nil {
			c.unlock()
			return err
		}
	}
	return nil
}

func (c *Chain) unlock() { <-c.writer }

// freeze holds readers at the published head until the next publish.
func (c *Chain) freeze() {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.frozen = share(c.db.Snapshot())
}

// publish shows readers the store as it is now, with its head.
func (c *Chain) publish(head link, dropped [][]byte) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.frozen != nil {
		c.frozen.release()
		c.frozen = nil
	}
	if old := c.head.Swap(&head); old.Hash == head.Hash {
		return
	}
	if len(dropped) > 0 {
		for _, listener := range c.onReorg {
			listener(dropped)
		}
	}
	close(c.changed)
	c.changed = make(chan struct{})
}
