package challenge

import (
	"cmp"
	"encoding/json"
	"fmt"
	"slices"
	"sync"
	"time"

	"github.com/repute-net/repute/chain"
	"github.com/repute-net/repute/chain/event"
	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/challenge/ring"
	"github.com/repute-net/repute/store"
)

// Status is how a challenge stands.
type Status string

// A challenge is Void when it ended with neither reward nor penalty.
const (
	Pending Status = "pending"
	Solved  Status = "solved"
	Ignored Status = "ignored"
	Void    Status = "void"
)

// Record is a challenge that this identity issued or received. Times are Unix
// seconds.
type Record struct {
	ID        event.ID           `json:"id"`
	Issuer    identity.PublicKey `json:"issuer"`
	Target    identity.PublicKey `json:"target"`
	IssuedAt  int64              `json:"issued_at"`
	ExpiresAt int64              `json:"expires_at"`
	Status    Status             `json:"status"`
	// Incoming says that this identity is the target, by whichever of its keys.
	Incoming bool `json:"incoming"`
	// Answered says that this node sent a solution in time.
	Answered bool `json:"answered"`
	// Cause matters only while the status is Void.
	Cause Cause `json:"cause,omitempty"`
}

// Resolved reports whether the challenge has ended.
func (r Record) Resolved() bool { return r.Status != Pending }

// Notice is a step in the life of a challenge to this identity. Its kind is
// received, solved or expired.
type Notice struct {
	Kind string
	Record
}

const (
	maxRecords = 1000
	// saveEvery spaces out writes of the position. Reading a block twice is
	// harmless, and a synced write for each would double the disk's work.
	saveEvery = 100
)

// progress is what the journal keeps beside its records.
type progress struct {
	Block       [32]byte `json:"block"`
	Height      uint64   `json:"height"`
	Strikes     uint     `json:"strikes"`
	AbsentUntil int64    `json:"absent_until"`
}

// journal is the durable memory of one identity's latest challenges.
type journal struct {
	local   *store.Local
	owner   identity.Account
	notices *ring.Ring[Notice]

	mu       sync.Mutex
	records  []*Record // oldest first
	byID     map[event.ID]*Record
	progress progress
	savedAt  uint64
	stale    bool // records changed since the position was saved
}

func openJournal(local *store.Local, owner identity.Account) (*journal, error) {
	j := &journal{local: local, owner: owner, notices: ring.New[Notice](maxRecords), byID: map[event.ID]*Record{}}
	err := local.Scan(j.key("record/"), nil, func(_, raw []byte) (bool, error) {
		r := new(Record)
		if err := json.Unmarshal(raw, r); err != nil {
			return false, err
		}
		j.records, j.byID[r.ID] = append(j.records, r), r
		return true, nil
	})
	if err != nil {
		return nil, fmt.Errorf("reading the journal of challenges: %w", err)
	}
	slices.SortStableFunc(j.records, func(a, b *Record) int { return cmp.Compare(a.IssuedAt, b.IssuedAt) })
	raw, err := local.Get(j.key("progress"))
	if err == nil && raw != nil {
		err = json.Unmarshal(raw, &j.progress)
	}
	if err != nil {
		return nil, fmt.Errorf("reading the journal of challenges: %w", err)
	}
	return j, nil
}

// key includes the identity, so that a data folder given another key does not
// inherit the old one's history.
func (j *journal) key(name string) []byte {
	return fmt.Appendf(nil, "journal/%x/%s", j.owner, name)
}

func (j *journal) recordKey(id event.ID) []byte { return append(j.key("record/"), id[:]...) }

func put[T Record | progress](local *store.Local, key []byte, value *T) error {
	raw, err := json.Marshal(value)
	if err != nil {
		return err
	}
	return local.Put(key, raw)
}

// add keeps a record unless one has its ID.
func (j *journal) add(r Record) (bool, error) {
	j.mu.Lock()
	defer j.mu.Unlock()
	if j.byID[r.ID] != nil {
		return false, nil
	}
	j.records, j.byID[r.ID] = append(j.records, &r), &r
	j.notify("received", r)
	if len(j.records) > maxRecords {
		oldest := j.records[0]
		j.records = slices.Delete(j.records, 0, 1)
		delete(j.byID, oldest.ID)
		if err := j.local.Delete(j.recordKey(oldest.ID)); err != nil {
			return true, err
		}
	}
	return true, put(j.local, j.recordKey(r.ID), &r)
}

// update edits a record, if there is one, and reports whether that changed it.
func (j *journal) update(id event.ID, edit func(*Record)) (Record, bool, error) {
	j.mu.Lock()
	defer j.mu.Unlock()
	r := j.byID[id]
	if r == nil {
		return Record{}, false, nil
	}
	before := *r
	if edit(r); *r == before {
		return before, false, nil
	}
	if r.Status != before.Status {
		j.stale = true
		switch r.Status {
		case Solved:
			j.notify("solved", *r)
		case Ignored:
			j.notify("expired", *r)
		}
	}
	return *r, true, put(j.local, j.recordKey(id), r)
}

func (j *journal) notify(kind string, r Record) {
	if r.Incoming {
		j.notices.Add(Notice{Kind: kind, Record: r})
	}
}

func (j *journal) filter(keep func(*Record) bool) []Record {
	j.mu.Lock()
	defer j.mu.Unlock()
	kept := []Record{}
	for _, r := range j.records {
		if keep(r) {
			kept = append(kept, *r)
		}
	}
	return kept
}

// position is the last block that was read.
func (j *journal) position() chain.Hash {
	j.mu.Lock()
	defer j.mu.Unlock()
	return j.progress.Block
}

func (j *journal) advance(to chain.Tip) error {
	j.mu.Lock()
	defer j.mu.Unlock()
	first := j.progress.Block == [32]byte{}
	j.progress.Block, j.progress.Height = to.Hash, to.Header.Height
	if !first && !j.stale && to.Header.Height < j.savedAt+saveEvery {
		return nil
	}
	return j.saveProgress()
}

func (j *journal) saveProgress() error {
	j.savedAt, j.stale = j.progress.Height, false
	return put(j.local, j.key("progress"), &j.progress)
}

func (j *journal) absentUntil() time.Time {
	j.mu.Lock()
	defer j.mu.Unlock()
	return time.Unix(j.progress.AbsentUntil, 0)
}

// backOff starts an absence twice as long as the last, and returns its end.
func (j *journal) backOff(first time.Duration) (time.Time, error) {
	j.mu.Lock()
	defer j.mu.Unlock()
	until := time.Now().Add(first << min(j.progress.Strikes, maxDoublings))
	j.progress.Strikes++
	j.progress.AbsentUntil = until.Unix()
	return until, j.saveProgress()
}

// forgive resets the back-off, once an answer has got through.
func (j *journal) forgive() error {
	j.mu.Lock()
	defer j.mu.Unlock()
	if j.progress.Strikes == 0 {
		return nil
	}
	j.progress.Strikes, j.progress.AbsentUntil = 0, 0
	return j.saveProgress()
}
