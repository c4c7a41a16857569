package light

import (
	"bytes"
	"fmt"
	"slices"
	"sync"

	"github.com/fxamacker/cbor/v2"

	"github.com/repute-net/repute/chain/event"
	"github.com/repute-net/repute/store"
)

const (
	// maxOpen bounds the own events that may still count. Asking for all their
	// receipts fits in one burst of the receipt protocol.
	maxOpen = 32
	// maxKept bounds the outbox, with the events whose fate is known.
	maxKept = 256
)

var outboxPrefix = []byte("light/outbox/")

// stage is how far an own event has come. Its numbers are stored.
type stage uint8

const (
	sending  stage = iota // it is pushed until it is final or expired
	declined              // no peer took it, though one may keep it
	final
	expired
)

// own is an event that this node signed. It is never signed again, so it counts
// once at most: its nonce is remembered for as long as its window lasts.
type own struct {
	Sequence uint64 `cbor:"1,keyasint"`
	Raw      []byte `cbor:"2,keyasint"`
	Stage    stage  `cbor:"3,keyasint"`
	// Height is that of the checkpoint that proved it final.
	Height uint64 `cbor:"4,keyasint"`

	event *event.Event
	// askedAt and pushedAt are the checkpoints at which a peer last answered.
	askedAt, pushedAt uint64
}

func (o own) open() bool { return o.Stage == sending || o.Stage == declined }

func (o own) key() []byte { return fmt.Appendf(nil, "%s%016x", outboxPrefix, o.Sequence) }

func (o own) repeats(d event.Draft) bool {
	e := o.event
	return e.Type == d.Type && e.To == d.To && e.Ctx == d.Ctx && e.Epoch == d.Epoch && e.PayloadCID == d.PayloadCID && bytes.Equal(e.Body, d.Body)
}

// outbox holds the node's own events, on disk and in memory.
type outbox struct {
	local *store.Local

	mu     sync.Mutex
	events []own // oldest first
}

func (b *outbox) load(local *store.Local) error {
	b.local = local
	return local.Scan(outboxPrefix, nil, func(key, raw []byte) (bool, error) {
		var o own
		err := cbor.Unmarshal(raw, &o)
		if err == nil {
			o.event, err = event.Decode(o.Raw)
		}
		if err != nil {
			return false, fmt.Errorf("%s is damaged: %w", key, err)
		}
		b.events = append(b.events, o)
		return true, nil
	})
}

func (b *outbox) store(o own) error {
	raw, err := cbor.Marshal(o)
	if err != nil {
		return err
	}
	return b.local.Put(o.key(), raw)
}

// add stores an event durably, and forgets the oldest whose fate is known if it must.
func (b *outbox) add(e *event.Event) error {
	b.mu.Lock()
	defer b.mu.Unlock()
	o := own{Raw: e.Bytes(), event: e}
	if len(b.events) > 0 {
		o.Sequence = b.events[len(b.events)-1].Sequence + 1
	}
	if at := slices.IndexFunc(b.events, func(o own) bool { return !o.open() }); at >= 0 && len(b.events) >= maxKept {
		if err := b.local.Delete(b.events[at].key()); err != nil {
			return err
		}
		b.events = slices.Delete(b.events, at, at+1)
	}
	if err := b.store(o); err != nil {
		return err
	}
	b.events = append(b.events, o)
	return nil
}

// update changes what is known of an event. Nothing changes a final one.
func (b *outbox) update(id event.ID, change func(*own)) error {
	b.mu.Lock()
	defer b.mu.Unlock()
	at := slices.IndexFunc(b.events, func(o own) bool { return o.event.ID() == id })
	if at < 0 || b.events[at].Stage == final {
		return nil
	}
	o := b.events[at]
	if change(&o); o.Stage != b.events[at].Stage {
		if err := b.store(o); err != nil {
			return err
		}
	}
	b.events[at] = o
	return nil
}

// matching returns copies, oldest first.
func (b *outbox) matching(wanted func(own) bool) []own {
	b.mu.Lock()
	defer b.mu.Unlock()
	return slices.DeleteFunc(slices.Clone(b.events), func(o own) bool { return !wanted(o) })
}

func (b *outbox) find(id event.ID) (own, bool) {
	found := b.matching(func(o own) bool { return o.event.ID() == id })
	if len(found) == 0 {
		return own{}, false
	}
	return found[0], true
}
