package p2p

import (
	"bytes"
	"errors"
	"sync"
	"time"
)

// Why a valid record is not stored.
var (
	ErrRecordTaken = errors.New("another owner's record was there first")
	errRecordStale = errors.New("a later version of the record is held")
	errNoRoom      = errors.New("there is no room for the record")
)

// usage counts records and their bytes.
type usage struct{ records, bytes int }

func (u usage) exceeds(limit usage) bool { return u.records > limit.records || u.bytes > limit.bytes }

func (u usage) plus(r *heldRecord, times int) usage {
	return usage{u.records + times, u.bytes + times*len(r.data)}
}

type recordLimits struct{ total, perPeer usage }

var standardRecordLimits = recordLimits{total: usage{4096, 16 << 20}, perPeer: usage{32, 256 << 10}}

type heldRecord struct {
	RecordInfo
	data []byte
	// source is the peer that is charged for it.
	source PeerID
	own    bool
	// arrival counts up, and is kept when the owner replaces the record.
	arrival uint64
}

// recordStore holds records in memory, within fixed limits.
type recordStore struct {
	limits recordLimits

	mu       sync.Mutex
	records  map[RecordKey]*heldRecord
	total    usage
	bySource map[PeerID]usage
	arrivals uint64
}

func newRecordStore(limits recordLimits) *recordStore {
	return &recordStore{limits: limits, records: map[RecordKey]*heldRecord{}, bySource: map[PeerID]usage{}}
}

// get returns nil if there is no such record.
func (s *recordStore) get(key RecordKey) []byte {
	s.mu.Lock()
	defer s.mu.Unlock()
	if r := s.records[key]; r != nil && time.Now().Before(r.Expires) {
		return r.data
	}
	return nil
}

// drop forgets a record, unless it has been replaced meanwhile.
func (s *recordStore) drop(key RecordKey, data []byte) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if r := s.records[key]; r != nil && bytes.Equal(r.data, data) {
		s.remove(r)
	}
}

func (s *recordStore) put(r *heldRecord) error {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.expire()
	s.arrivals++
	r.arrival = s.arrivals
	share := s.bySource[r.source].plus(r, 1)
	old := s.records[r.Key]
	if old != nil {
		switch {
		case bytes.Equal(old.data, r.data):
			old.Backed = r.Backed
			return nil
		case old.Owner != r.Owner:
			return ErrRecordTaken
		case old.Sequence >= r.Sequence:
			return errRecordStale
		case old.source == r.source:
			share = share.plus(old, -1)
		}
		r.arrival = old.arrival
	}
	if share.exceeds(s.limits.perPeer) {
		return errNoRoom
	}
	if old != nil {
		s.remove(old)
	}
	s.records[r.Key] = r
	s.total, s.bySource[r.source] = s.total.plus(r, 1), share
	for s.total.exceeds(s.limits.total) {
		victim := s.leastWanted()
		if s.remove(victim); victim == r {
			return errNoRoom
		}
	}
	return nil
}

// The methods below need s.mu held.

func (s *recordStore) expire() {
	now := time.Now()
	for _, r := range s.records {
		if !now.Before(r.Expires) {
			s.remove(r)
		}
	}
}

func (s *recordStore) leastWanted() (victim *heldRecord) {
	for _, r := range s.records {
		if victim == nil || s.goesBefore(r, victim) {
			victim = r
		}
	}
	return victim
}

// goesBefore makes a flood evict itself: free records go first, of those the
// ones from the peer that sent most, and of those the newest.
func (s *recordStore) goesBefore(a, b *heldRecord) bool {
	sentA, sentB := s.bySource[a.source].records, s.bySource[b.source].records
	switch {
	case a.own != b.own:
		return b.own
	case a.Backed != b.Backed:
		return b.Backed
	case sentA != sentB:
		return sentA > sentB
	}
	return a.arrival > b.arrival
}

func (s *recordStore) remove(r *heldRecord) {
	delete(s.records, r.Key)
	s.total = s.total.plus(r, -1)
	if s.bySource[r.source] = s.bySource[r.source].plus(r, -1); s.bySource[r.source].records == 0 {
		delete(s.bySource, r.source)
	}
}
