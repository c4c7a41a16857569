// Package history remembers how one identity's balance has moved. The chain
// holds only the present balance, so the node writes down what it sees.
package history

import (
	"encoding/binary"
	"encoding/json"
	"fmt"
	"slices"
	"strings"
	"sync"

	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/store"
)

// maxPoints bounds a history. The newer half keeps every change; the older
// half is thinned, so that it spans the identity's whole life.
const maxPoints = 1000

// Point is an identity's standing when the node saw it change.
type Point struct {
	Time    int64  `json:"time"` // Unix seconds
	Height  uint64 `json:"height"`
	Balance int64  `json:"balance"`
	Solved  uint64 `json:"solved"`
	Ignored uint64 `json:"ignored"`
}

// Since says in words what led from an earlier point to this one.
func (p Point) Since(earlier Point) string {
	if p.Solved < earlier.Solved || p.Ignored < earlier.Ignored {
		return "a reorganization undid blocks"
	}
	var causes []string
	if n := p.Solved - earlier.Solved; n > 0 {
		causes = append(causes, "solved "+challenges(n))
	}
	if n := p.Ignored - earlier.Ignored; n > 0 {
		causes = append(causes, "missed "+challenges(n))
	}
	switch {
	case causes != nil:
		return strings.Join(causes, " and ")
	case p.Balance < earlier.Balance:
		return "decayed while absent"
	case p.Balance > earlier.Balance:
		return "a reorganization undid blocks"
	}
	return "no change"
}

func challenges(n uint64) string {
	if n == 1 {
		return "a challenge"
	}
	return fmt.Sprintf("%d challenges", n)
}

// entry is a point with its place in the store. Clocks and heights can both go
// back, so neither can order the points.
type entry struct {
	Point
	serial uint64
}

// History is durable, and safe for concurrent use.
type History struct {
	local  *store.Local
	prefix []byte

	mu      sync.Mutex
	entries []entry // oldest first
}

// Open reads the history of an account.
func Open(local *store.Local, account identity.Account) (*History, error) {
	h := &History{local: local, prefix: fmt.Appendf(nil, "history/%x/", account[:])}
	err := local.Scan(h.prefix, nil, func(key, raw []byte) (bool, error) {
		if len(key) != len(h.prefix)+8 {
			return false, fmt.Errorf("the key %x is not that of a point", key)
		}
		e := entry{serial: binary.BigEndian.Uint64(key[len(h.prefix):])}
		err := json.Unmarshal(raw, &e.Point)
		h.entries = append(h.entries, e)
		return true, err
	})
	if err != nil {
		return nil, fmt.Errorf("reading the history of the balance: %w", err)
	}
	return h, nil
}

// Points returns the history, oldest first.
func (h *History) Points() []Point {
	h.mu.Lock()
	defer h.mu.Unlock()
	points := make([]Point, len(h.entries))
	for i, e := range h.entries {
		points[i] = e.Point
	}
	return points
}

// Observe keeps a point if the standing differs from the last one kept.
func (h *History) Observe(p Point) error {
	h.mu.Lock()
	defer h.mu.Unlock()
	next := entry{Point: p}
	if len(h.entries) > 0 {
		last := h.entries[len(h.entries)-1]
		if p.Balance == last.Balance && p.Solved == last.Solved && p.Ignored == last.Ignored {
			return nil
		}
		next.serial, next.Time = last.serial+1, max(p.Time, last.Time)
	}
	// Making room first keeps the bound even if the node dies in between.
	if len(h.entries) >= maxPoints {
		i := h.mostCrowded()
		if err := h.local.Delete(h.key(h.entries[i].serial)); err != nil {
			return err
		}
		h.entries = slices.Delete(h.entries, i, i+1)
	}
	raw, err := json.Marshal(next.Point)
	if err != nil {
		return err
	}
	if err := h.local.Put(h.key(next.serial), raw); err != nil {
		return err
	}
	h.entries = append(h.entries, next)
	return nil
}

// mostCrowded finds the point of the older half, never the first, whose loss
// leaves the shortest gap.
func (h *History) mostCrowded() int {
	gap := func(i int) int64 { return h.entries[i+1].Time - h.entries[i-1].Time }
	best := 1
	for i := 2; i <= len(h.entries)/2; i++ {
		if gap(i) < gap(best) {
			best = i
		}
	}
	return best
}

func (h *History) key(serial uint64) []byte {
	return binary.BigEndian.AppendUint64(slices.Clone(h.prefix), serial)
}
