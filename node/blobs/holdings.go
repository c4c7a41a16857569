package blobs

import (
	"errors"
	"fmt"
	"maps"
	"sync"
	"time"

	"github.com/fxamacker/cbor/v2"

	"github.com/repute-net/repute/chain/refusal"
	"github.com/repute-net/repute/store"
)

// holdings are the blobs on this node's disk.
type holdings struct {
	local  *store.Local
	quotas quotas

	// writing is held for a whole change, and mu only to touch entries.
	writing sync.Mutex
	mu      sync.Mutex
	entries map[digest]entry
}

func openHoldings(local *store.Local, q quotas) (*holdings, error) {
	h := &holdings{local: local, quotas: q, entries: map[digest]entry{}}
	err := local.Scan([]byte(entryPrefix), nil, func(key, value []byte) (bool, error) {
		var e entry
		name := key[len(entryPrefix):]
		if len(name) != len(digest{}) || cbor.Unmarshal(value, &e) != nil || e.Kind > Own || e.Size < 1 || e.Size > MaxBytes {
			return false, fmt.Errorf("the record of blob %x is damaged; restore a backup", name)
		}
		if e.Kind == partial {
			return true, h.erase(digest(name), e)
		}
		h.entries[digest(name)] = e
		return true, nil
	})
	return h, err
}

func (h *holdings) entry(d digest) (entry, bool) {
	h.mu.Lock()
	defer h.mu.Unlock()
	e, ok := h.entries[d]
	return e, ok
}

func (h *holdings) all() map[digest]entry {
	h.mu.Lock()
	defer h.mu.Unlock()
	return maps.Clone(h.entries)
}

func (h *holdings) readRange(d digest, index int) ([]byte, error) {
	data, err := h.local.Get(d.rangeKey(index))
	if err == nil && len(data) == 0 {
		err = notHeld(d)
	}
	return data, err
}

func (h *holdings) read(d digest, size int) ([]byte, error) {
	data := make([]byte, 0, size)
	for index := range rangesIn(size) {
		part, err := h.readRange(d, index)
		if err != nil {
			return nil, err
		}
		data = append(data, part...)
	}
	if digestOf(data) != d {
		return nil, errors.New("its bytes do not match its hash")
	}
	return data, nil
}

// renew is put for a blob that is held, and so needs no data.
func (h *holdings) renew(d digest, e entry) error { return h.put(d, e, nil) }

// put stores a blob, or raises or renews one that is held.
func (h *holdings) put(d digest, e entry, data []byte) error {
	h.writing.Lock()
	defer h.writing.Unlock()
	old, held := h.entry(d)
	switch {
	case held && old.Kind > e.Kind:
		return nil
	case !held && data == nil:
		return notHeld(d)
	}
	e.Since = time.Now().UnixNano()
	if err := h.checkWanted(d); err != nil && e.Kind != Own {
		return err
	}
	entries := h.all()
	victims, err := h.quotas.makeRoom(entries, d, e)
	if err != nil {
		return err
	}
	for _, victim := range victims {
		if err := h.erase(victim, entries[victim]); err != nil {
			return err
		}
	}
	if !held {
		if err := h.record(d, entry{Kind: partial, Size: e.Size}); err != nil {
			return err
		}
	}
	// Adding a blob again mends a damaged copy.
	if !held || e.Kind == Own {
		for index := range rangesIn(e.Size) {
			if err := h.local.Put(d.rangeKey(index), data[index*rangeBytes:min((index+1)*rangeBytes, e.Size)]); err != nil {
				return err
			}
		}
	}
	return h.record(d, e)
}

func (h *holdings) remove(d digest) error {
	h.writing.Lock()
	defer h.writing.Unlock()
	e, held := h.entry(d)
	if !held {
		return notHeld(d)
	}
	var mark []byte
	if e.Kind != Own {
		mark = []byte{1}
	}
	if err := h.local.Put(d.key(unwantedPrefix), mark); err != nil {
		return err
	}
	return h.erase(d, e)
}

// expire erases the kept blobs that nobody has pushed for their lifetime.
func (h *holdings) expire() error {
	h.writing.Lock()
	defer h.writing.Unlock()
	for d, e := range h.all() {
		if e.Kind == Kept && e.age() > keptLifetime {
			if err := h.erase(d, e); err != nil {
				return err
			}
		}
	}
	return nil
}

func (h *holdings) checkWanted(d digest) error {
	mark, err := h.local.Get(d.key(unwantedPrefix))
	if len(mark) > 0 {
		return refusal.New(Unwanted, "this node's owner removed %s; only adding it stores it again", d.cid())
	}
	return err
}

func (h *holdings) erase(d digest, e entry) error {
	if err := h.record(d, entry{Kind: partial, Size: e.Size}); err != nil {
		return err
	}
	for index := range rangesIn(e.Size) {
		if err := h.local.Delete(d.rangeKey(index)); err != nil {
			return err
		}
	}
	return h.local.Delete(d.key(entryPrefix))
}

func (h *holdings) record(d digest, e entry) error {
	value, err := cbor.Marshal(e)
	if err == nil {
		err = h.local.Put(d.key(entryPrefix), value)
	}
	if err != nil {
		return err
	}
	h.mu.Lock()
	defer h.mu.Unlock()
	if h.entries[d] = e; e.Kind == partial {
		delete(h.entries, d)
	}
	return nil
}

func notHeld(d digest) error {
	return refusal.New(NotFound, "this node does not hold %s", d.cid())
}
