package chain

import (
	"crypto/sha256"
	"fmt"
	"math"
	"runtime"
	"sync"
	"sync/atomic"
	"time"

	"github.com/hashicorp/golang-lru/v2/simplelru"

	"github.com/repute-net/repute/chain/event"
	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/chain/refusal"
)

const checkedCacheBytes = 16 << 20

// Check decodes an event, verifies its signature and makes the rules' stateless
// checks. The result is remembered until a block confirms the event, so gossip,
// the mempool and that block share one check.
func (c *Chain) Check(raw []byte) (*Checked, error) {
	if len(raw) > event.MaxBytes {
		return nil, refusal.New(event.TooLarge, "an event may have %d bytes, and this one has %d", event.MaxBytes, len(raw))
	}
	if known, ok := c.checked.get(sha256.Sum256(raw)); ok {
		return known, nil
	}
	e, err := event.Decode(raw)
	if err != nil {
		return nil, err
	}
	if err := e.Verify(c.genesis.ID()); err != nil {
		return nil, err
	}
	return c.prepare(e)
}

// Sign signs a draft and checks it as Check would, except that it does not
// verify the signature that it has just made.
func (c *Chain) Sign(key *identity.PrivateKey, d event.Draft, issuedAt time.Time, nonce event.Nonce) (*Checked, error) {
	e, err := event.Sign(c.genesis.ID(), key, d, issuedAt, nonce)
	if err != nil {
		return nil, err
	}
	return c.prepare(e)
}

// prepare finishes the check of an event whose signature is good.
func (c *Chain) prepare(e *event.Event) (*Checked, error) {
	action, err := c.rules.Prepare(e)
	if err != nil {
		return nil, err
	}
	checked := &Checked{Event: e, Action: action}
	c.checked.add(checked)
	return checked, nil
}

// checkAll checks a block's events on all cores. Workers take them in order and
// finish what they took, so the error is always that of the first bad event.
func (c *Chain) checkAll(events [][]byte) ([]*Checked, error) {
	checked, errs := make([]*Checked, len(events)), make([]error, len(events))
	onAllCores(len(events), func(i int) bool {
		checked[i], errs[i] = c.Check(events[i])
		return errs[i] == nil
	})
	for i, err := range errs {
		if err != nil {
			return nil, atEvent(i, err)
		}
	}
	return checked, nil
}

// onAllCores calls do for each index below count, and starts no further call
// once one has returned false.
func onAllCores(count int, do func(i int) bool) {
	var taken atomic.Int64
	work := func() {
		for i := taken.Add(1) - 1; i < int64(count); i = taken.Add(1) - 1 {
			if !do(int(i)) {
				taken.Store(int64(count))
			}
			// The work fills every core, and would otherwise make the one goroutine
			// that applies blocks, and each request, wait out a time slice.
			runtime.Gosched()
		}
	}
	var others sync.WaitGroup
	for range min(runtime.GOMAXPROCS(0), count) - 1 {
		others.Go(work)
	}
	work()
	others.Wait()
}

func atEvent(index int, err error) error { return fmt.Errorf("event %d of the block: %w", index, err) }

// checkedCache holds the most recently used events, up to a size in bytes.
type checkedCache struct {
	mu     sync.Mutex
	events *simplelru.LRU[event.ID, *Checked]
	bytes  int
}

// footprint estimates the memory of an event in its raw and decoded forms.
func footprint(e *Checked) int { return 2*len(e.Bytes()) + 512 }

func newCheckedCache() (*checkedCache, error) {
	c := &checkedCache{}
	var err error
	c.events, err = simplelru.NewLRU(math.MaxInt, func(_ event.ID, e *Checked) { c.bytes -= footprint(e) })
	return c, err
}

func (c *checkedCache) get(id event.ID) (*Checked, bool) {
	c.mu.Lock()
	defer c.mu.Unlock()
	return c.events.Get(id)
}

func (c *checkedCache) add(e *Checked) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.events.Contains(e.ID()) {
		return
	}
	c.events.Add(e.ID(), e)
	c.bytes += footprint(e)
	for c.bytes > checkedCacheBytes {
		c.events.RemoveOldest()
	}
}

func (c *checkedCache) forget(events []*Checked) {
	c.mu.Lock()
	defer c.mu.Unlock()
	for _, e := range events {
		c.events.Remove(e.ID())
	}
}
