package p2p

import (
	"slices"
	"sync"
	"time"
)

// ProviderLifetime is how long a provider record lasts unless it is sent again.
const ProviderLifetime = 24 * time.Hour

type providerLimits struct{ total, perSource, perKey, perKeyAndSource int }

var standardProviderLimits = providerLimits{total: 32768, perSource: 4096, perKey: 20, perKeyAndSource: 4}

type provider struct {
	id PeerID
	// source is what is charged for the record. Peer IDs are free, so for a
	// peer on the internet it is the subnet.
	source   string
	favoured bool
	expires  time.Time
}

// providerStore holds provider records in memory, within fixed limits. It has
// no timer: records that have expired go when others come.
type providerStore struct {
	limits providerLimits

	mu       sync.Mutex
	byKey    map[RecordKey][]provider     // oldest first
	bySource map[string]map[RecordKey]int // how many records under each key
	counts   map[string]int
	total    int
	swept    time.Time
}

func newProviderStore(limits providerLimits) *providerStore {
	return &providerStore{limits: limits, byKey: map[RecordKey][]provider{}, bySource: map[string]map[RecordKey]int{}, counts: map[string]int{}}
}

func (s *providerStore) get(key RecordKey) (ids []PeerID) {
	s.mu.Lock()
	defer s.mu.Unlock()
	for _, p := range s.byKey[key] {
		if time.Now().Before(p.expires) {
			ids = append(ids, p.id)
		}
	}
	return ids
}

// put keeps a key's earliest providers, so a flood can't push out the peer that
// made the content. Only a favoured peer takes another's place.
func (s *providerStore) put(key RecordKey, p provider) error {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.sweep()
	if i := slices.IndexFunc(s.byKey[key], func(old provider) bool { return old.id == p.id }); i >= 0 {
		s.byKey[key][i].expires, s.byKey[key][i].favoured = p.expires, p.favoured
		return nil
	}
	if s.counts[p.source] >= s.limits.perSource || s.bySource[p.source][key] >= s.limits.perKeyAndSource {
		return errNoRoom
	}
	if len(s.byKey[key]) >= s.limits.perKey && (!p.favoured || !s.removeNewest(key, func(old provider) bool { return !old.favoured })) {
		return errNoRoom
	}
	if s.total >= s.limits.total && !s.takeFromHeaviest(s.counts[p.source]+1) {
		return errNoRoom
	}
	s.byKey[key] = append(s.byKey[key], p)
	s.count(key, p.source, 1)
	return nil
}

// The methods below need s.mu held.

func (s *providerStore) sweep() {
	now := time.Now()
	if now.Sub(s.swept) < time.Minute {
		return
	}
	s.swept = now
	for key := range s.byKey {
		for more := true; more; {
			more = s.removeNewest(key, func(p provider) bool { return !now.Before(p.expires) })
		}
	}
}

// takeFromHeaviest drops a record of the source that has most, if that is over least.
func (s *providerStore) takeFromHeaviest(least int) bool {
	heaviest := ""
	for source, count := range s.counts {
		if count > least {
			heaviest, least = source, count
		}
	}
	for key := range s.bySource[heaviest] {
		return s.removeNewest(key, func(p provider) bool { return p.source == heaviest })
	}
	return false
}

func (s *providerStore) removeNewest(key RecordKey, matches func(provider) bool) bool {
	for i, p := range slices.Backward(s.byKey[key]) {
		if matches(p) {
			if s.byKey[key] = slices.Delete(s.byKey[key], i, i+1); len(s.byKey[key]) == 0 {
				delete(s.byKey, key)
			}
			s.count(key, p.source, -1)
			return true
		}
	}
	return false
}

func (s *providerStore) count(key RecordKey, source string, change int) {
	if s.bySource[source] == nil {
		s.bySource[source] = map[RecordKey]int{}
	}
	s.total += change
	if s.bySource[source][key] += change; s.bySource[source][key] == 0 {
		delete(s.bySource[source], key)
	}
	if s.counts[source] += change; s.counts[source] == 0 {
		delete(s.counts, source)
		delete(s.bySource, source)
	}
}
