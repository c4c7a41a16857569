package p2p

import (
	"cmp"
	"math/rand/v2"
	"slices"
	"sync"
	"time"

	ma "github.com/multiformats/go-multiaddr"
)

const (
	// maxSeeds bounds the bootstrap addresses and, apart from them, the
	// addresses remembered from Connect.
	maxSeeds        = 64
	maxKnownPeers   = 256
	maxAddrsPerPeer = 8

	// A retry waits twice as long as the one before, from firstRetry up to
	// retryCap; after longOutage of failures, up to lateRetryCap.
	firstRetry   = time.Second
	retryCap     = 30 * time.Second
	longOutage   = time.Hour
	lateRetryCap = 5 * time.Minute
)

// contact is somebody worth dialling: a seed, which is an address that a
// person gave, or a known peer, which we have been connected to.
type contact struct {
	id PeerID // for a seed: who last answered there, if anybody did

	seed      *address
	bootstrap bool

	addrs   []ma.Multiaddr
	seen    time.Time
	reached bool // we dialled it with success, so its address is not a mere claim
	// trustedAs is the owner of a peer that is favoured for bootstrapping.
	trustedAs string

	dialling     bool
	due          time.Time
	delay        time.Duration
	failingSince time.Time
}

// book holds the contacts and their retry times.
type book struct {
	mu      sync.Mutex
	seeds   []*contact
	known   map[PeerID]*contact
	unsaved bool
	// edited wakes the redial loop.
	edited chan struct{}
}

func newBook() *book {
	return &book{known: map[PeerID]*contact{}, edited: make(chan struct{}, 1)}
}

func (b *book) wake() {
	select {
	case b.edited <- struct{}{}:
	default:
	}
}

// addSeed remembers an address. The oldest from Connect makes room; bootstrap
// addresses stay.
func (b *book) addSeed(seed address, id PeerID, bootstrap bool) {
	b.mu.Lock()
	defer b.mu.Unlock()
	defer b.wake()
	var given []int
	for i, c := range b.seeds {
		if c.seed.text == seed.text {
			c.id = id
			return
		}
		if !c.bootstrap {
			given = append(given, i)
		}
	}
	if len(given) >= maxSeeds {
		b.seeds = slices.Delete(b.seeds, given[0], given[0]+1)
	}
	b.seeds = append(b.seeds, &contact{id: cmp.Or(id, seed.id), seed: &seed, bootstrap: bootstrap})
}

// met records a connected peer of our network and its addresses, best first.
func (b *book) met(id PeerID, addrs []ma.Multiaddr, reached bool) {
	b.mu.Lock()
	defer b.mu.Unlock()
	if len(addrs) == 0 {
		return
	}
	c := b.known[id]
	if c == nil {
		c = &contact{id: id}
		b.known[id] = c
	}
	c.addrs = slices.Clone(addrs[:min(len(addrs), maxAddrsPerPeer)])
	c.seen, c.reached = time.Now(), c.reached || reached
	b.unsaved = true
	if len(b.known) > maxKnownPeers {
		delete(b.known, b.ranked()[maxKnownPeers].id)
	}
}

// lost restarts the back-off of a peer that was connected until now.
func (b *book) lost(id PeerID) {
	b.mu.Lock()
	defer b.mu.Unlock()
	now := time.Now()
	if c := b.known[id]; c != nil {
		c.seen = now
		c.restart(now)
	}
	for _, c := range b.seeds {
		if c.id == id {
			c.restart(now)
		}
	}
}

// ranked returns the known peers, best first. After the trusted, those we reached
// outrank those that only came to us, so strangers cannot crowd them out by
// connecting. It needs b.mu held.
func (b *book) ranked() []*contact {
	contacts := make([]*contact, 0, len(b.known))
	for _, c := range b.known {
		contacts = append(contacts, c)
	}
	slices.SortFunc(contacts, func(x, y *contact) int {
		switch {
		case x.trustedAs != "" && y.trustedAs == "":
			return -1
		case y.trustedAs != "" && x.trustedAs == "":
			return 1
		case x.reached && !y.reached:
			return -1
		case y.reached && !x.reached:
			return 1
		}
		return cmp.Or(y.seen.Compare(x.seen), cmp.Compare(x.id, y.id))
	})
	return contacts
}

func (c *contact) restart(now time.Time) {
	c.delay, c.failingSince = 0, time.Time{}
	c.postpone(now)
}

// postpone sets the next try, with jitter, so that peers that lost each other
// at one moment do not dial at one moment.
func (c *contact) postpone(now time.Time) {
	limit := retryCap
	if !c.failingSince.IsZero() && now.Sub(c.failingSince) > longOutage {
		limit = lateRetryCap
	}
	c.delay = min(max(2*c.delay, firstRetry), limit)
	c.due = now.Add(c.delay - rand.N(c.delay/4))
}
