package chain

import (
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"sort"

	"github.com/repute-net/repute/store"
)

// What a node gathers to join by snapshot waits under stagedPrefix, where
// nothing else looks, so giving up leaves the chain as it was.
const (
	stagedPrefix  = "A"
	stagedHeaders = "Ah" // number of a page: headers, end to end
	stagedBodies  = "Ab" // hash: events

	pageHeaders = 2000
)

// ErrCannotAdopt means that this node's chain can't give way to a snapshot's.
var ErrCannotAdopt = errors.New("this node's chain can't give way to the snapshot's")

// Adoption gathers the headers and recent bodies that go with a snapshot. A
// chain may have one at a time. Once Append is done with, it is safe for
// concurrent use.
type Adoption struct {
	// Final says that the headers hold a final block, so they need not be heavier than ours.
	Final bool

	base     Hash
	follower *HeaderChain
	pages    headerPages
	// open holds the headers after the last full page.
	open []byte
}

// BeginAdoption starts a header chain on a block of the main chain.
func (c *Chain) BeginAdoption(base Hash) (*Adoption, error) {
	follower, err := c.Follow(base)
	if err != nil {
		return nil, err
	}
	return &Adoption{base: base, follower: follower, pages: headerPages{c, follower.Tip().Header.Height}}, nil
}

// Tip returns the last header accepted.
func (a *Adoption) Tip() Tip { return a.follower.Tip() }

// Append checks and stages the next header. A refused one changes nothing.
func (a *Adoption) Append(ctx context.Context, h Header) error {
	if err := a.follower.Append(h); err != nil {
		return err
	}
	if a.open = h.appendTo(a.open); len(a.open) < pageHeaders*HeaderSize {
		return nil
	}
	err := a.savePage(ctx)
	a.open = nil
	return err
}

func (a *Adoption) savePage(ctx context.Context) error {
	key, _ := a.pages.place(a.Tip().Header.Height)
	return a.pages.chain.stage(ctx, func(data *store.Overlay) { data.Put(key, a.open) })
}

// Close ends the run of headers, so that they can be read.
func (a *Adoption) Close(ctx context.Context) error {
	if len(a.open) == 0 {
		return nil
	}
	return a.savePage(ctx)
}

// Header returns the header at a height, or ErrNotFound beyond the tip.
func (a *Adoption) Header(height uint64) (header Header, err error) {
	if height > a.Tip().Header.Height {
		return Header{}, ErrNotFound
	}
	return a.pages.header(height)
}

// MissingBodies lists the blocks up to a height whose nonces still count after
// it, and whose events have not been staged.
func (a *Adoption) MissingBodies(height uint64) (missing []Hash, err error) {
	c := a.pages.chain
	first, err := c.firstRemembered(height, a.pages.header)
	if err != nil {
		return nil, err
	}
	view := c.View()
	defer view.Close()
	err = a.pages.each(first, height, func(h Header) error {
		if _, err := view.records.stagedEvents(h); !errors.Is(err, ErrNotFound) {
			return err
		}
		missing = append(missing, h.Hash())
		return nil
	})
	return missing, err
}

// PutBody stages a block's events, or refuses them if they are not its header's.
func (a *Adoption) PutBody(ctx context.Context, b *Block) error {
	c := a.pages.chain
	if err := b.checkBody(c.genesis.Params.MaxBlockEvents); err != nil {
		return err
	}
	body := pack(appendEvents(nil, b.Events))
	return c.stage(ctx, func(data *store.Overlay) { data.Put(stagedBodyKey(b.Header), body) })
}

func stagedBodyKey(h Header) []byte {
	hash := h.Hash()
	return append([]byte(stagedBodies), hash[:]...)
}

// stagedEvents returns ErrNotFound also for a damaged body, which can be fetched again.
func (r records) stagedEvents(h Header) ([][]byte, error) {
	if h.EventsRoot == eventsRoot(nil) {
		return nil, nil
	}
	raw, err := r.data.Get(stagedBodyKey(h))
	if err != nil {
		return nil, err
	}
	events, ok := decodeEvents(unpack(raw))
	if !ok || eventsRoot(events) != h.EventsRoot {
		return nil, fmt.Errorf("the events of block %d: %w", h.Height, ErrNotFound)
	}
	return events, nil
}

// firstRemembered returns the first block whose nonces a child of the block at
// a height may have to know.
func (c *Chain) firstRemembered(height uint64, header func(uint64) (Header, error)) (uint64, error) {
	last, failure := header(height)
	since := last.Time - c.genesis.Params.NonceMemory().Milliseconds()
	first := sort.Search(int(height), func(i int) bool {
		h, err := header(uint64(i))
		failure = errors.Join(failure, err)
		return h.Time >= since
	})
	return uint64(first), failure
}

// CanSnapshot reports whether the view holds the undo data and the bodies that
// another node needs to adopt the state after the block at a height.
func (v *View) CanSnapshot(height uint64) (bool, error) {
	k, err := v.records.kept()
	if err != nil || k.undo > height+1 {
		return false, err
	}
	first, err := v.chain.firstRemembered(height, func(height uint64) (Header, error) {
		tip, err := v.TipAt(height)
		return tip.Header, err
	})
	return first >= k.bodies, err
}

func (c *Chain) stage(ctx context.Context, write func(data *store.Overlay)) error {
	if err := c.lock(ctx); err != nil {
		return err
	}
	defer c.unlock()
	return c.update(func(tx *store.Tx) error {
		write(tx.Data())
		return nil
	})
}

// ClearAdoption frees all that was staged, the state included.
func (c *Chain) ClearAdoption(ctx context.Context) error {
	// Taking the lock finishes an adoption that still needs its records.
	if err := c.lock(ctx); err != nil {
		return err
	}
	err := c.deleteAll(ctx, []byte(stagedPrefix))
	c.unlock()
	if err != nil {
		return err
	}
	return c.db.ClearStaging(ctx)
}

// headerPages reads the staged headers, and the main chain's up to their base.
type headerPages struct {
	chain *Chain
	base  uint64
}

func (p headerPages) place(height uint64) (key []byte, offset int) {
	i := height - p.base - 1
	return binary.BigEndian.AppendUint64([]byte(stagedHeaders), i/pageHeaders), int(i%pageHeaders) * HeaderSize
}

func (p headerPages) header(height uint64) (header Header, err error) {
	err = p.each(height, height, func(h Header) error {
		header = h
		return nil
	})
	return header, err
}

func (p headerPages) each(from, to uint64, visit func(Header) error) error {
	for height, page := from, []byte(nil); height <= to; height++ {
		if len(page) == 0 {
			var err error
			if page, err = read(p.chain, func(r records) ([]byte, error) { return p.from(r, height) }); err != nil {
				return err
			}
		}
		h, err := DecodeHeader(page[:min(len(page), HeaderSize)])
		if err != nil || h.Height != height {
			return damaged("the staged header of block %d is missing", height)
		}
		if err := visit(h); err != nil {
			return err
		}
		page = page[HeaderSize:]
	}
	return nil
}

// from returns some headers, end to end, from the one at a height.
func (p headerPages) from(r records, height uint64) ([]byte, error) {
	if height <= p.base {
		l, err := r.linkAt(height)
		return l.Header.appendTo(nil), err
	}
	key, offset := p.place(height)
	page, err := r.data.Get(key)
	return page[min(offset, len(page)):], err
}
