package p2p

import (
	"bytes"
	"context"
	"errors"
	"slices"
	"sync"
	"time"
)

// MaxRecordBytes is the size of the largest record in the DHT.
const MaxRecordBytes = 48 << 10

const (
	// A record goes to the copies closest peers, and a lookup asks a few more,
	// since peers come and go in between.
	copies       = 12
	lookupWidth  = 20
	routeTimeout = 5 * time.Second
	// maxLookupsAtOnce bounds the traffic that callers can cause.
	maxLookupsAtOnce = 8
)

// Kademlia only finds the holders. Its own PUT_VALUE hides the sender from the
// validator and the store, so it could charge nobody for a free record.
var (
	putProtocol = Protocol{Name: "record-put/1", MaxRequest: MaxRecordBytes, MaxResponse: 1, Timeout: 5 * time.Second, PerSecond: 1, Burst: 16}
	getProtocol = Protocol{Name: "record-get/1", MaxRequest: len(RecordKey{}), MaxResponse: MaxRecordBytes, Timeout: 5 * time.Second, PerSecond: 10, Burst: 40}

	stored = []byte{1}
)

// ErrNoAnswer means that there are peers, and none answered a lookup.
var ErrNoAnswer = errors.New("no peer answered; try again shortly")

// RecordKey is where a record lies in the DHT.
type RecordKey [32]byte

// RecordInfo is what a validator reads from a record.
type RecordInfo struct {
	Key RecordKey
	// Owner holds the key for as long as its record is valid.
	Owner string
	// Sequence orders one owner's records: the highest stays.
	Sequence uint64
	Expires  time.Time
	// Backed records cost their owner something, and are evicted last.
	Backed bool
}

// Records is this Host's part of the DHT's storage.
type Records struct {
	host     *Host
	validate func([]byte) (RecordInfo, error)
	held     *recordStore
	lookups  chan struct{}
}

// ServeRecords starts holding records for peers. validate runs concurrently, and
// is asked again about a held record, which may have become invalid.
func (h *Host) ServeRecords(validate func(record []byte) (RecordInfo, error)) *Records {
	r := &Records{host: h, validate: validate, held: newRecordStore(standardRecordLimits), lookups: make(chan struct{}, maxLookupsAtOnce)}
	h.Handle(putProtocol, func(_ context.Context, from PeerID, record []byte) ([]byte, error) {
		_, err := r.hold(from, record)
		return stored, err
	})
	h.Handle(getProtocol, func(_ context.Context, _ PeerID, key []byte) ([]byte, error) {
		if len(key) != len(RecordKey{}) {
			return nil, errShortKey
		}
		return r.held.get(RecordKey(key)), nil
	})
	return r
}

func (r *Records) hold(from PeerID, record []byte) (RecordInfo, error) {
	info, err := r.validate(record)
	if err != nil {
		return info, err
	}
	if old := r.held.get(info.Key); old != nil && !bytes.Equal(old, record) {
		if _, err := r.validate(old); err != nil {
			r.held.drop(info.Key, old)
		}
	}
	return info, r.held.put(&heldRecord{RecordInfo: info, data: bytes.Clone(record), source: from, own: from == r.host.ID()})
}

// Put holds a record here and offers it to the closest peers and to those
// favoured for storage. It returns how many of them hold it now.
func (r *Records) Put(ctx context.Context, record []byte) (holders int, err error) {
	info, err := r.hold(r.host.ID(), record)
	if err != nil {
		return 0, err
	}
	peers := r.host.holders(ctx, info.Key, copies, func(f Favour) bool { return f.Storage })
	return len(r.host.askAll(ctx, peers, putProtocol, record)), nil
}

// Get returns one copy of a record from each peer that has it, this Host's
// first. They are not validated, and may differ. Favoured peers are asked too,
// so that strangers who surround a key can't hide its record.
func (r *Records) Get(ctx context.Context, key RecordKey) ([][]byte, error) {
	select {
	case r.lookups <- struct{}{}:
		defer func() { <-r.lookups }()
	case <-ctx.Done():
		return nil, ctx.Err()
	}
	peers := r.host.holders(ctx, key, lookupWidth, func(f Favour) bool { return f.Routing || f.Storage })
	answers := r.host.askAll(ctx, peers, getProtocol, key[:])
	found := slices.DeleteFunc(append([][]byte{r.held.get(key)}, answers...), func(record []byte) bool { return len(record) == 0 })
	if len(found) == 0 && len(answers) == 0 && len(peers) > 0 {
		return nil, ErrNoAnswer
	}
	return found, nil
}

// holders returns up to count peers closest to a key, and the favoured ones.
func (h *Host) holders(ctx context.Context, key RecordKey, count int, wanted func(Favour) bool) []PeerID {
	ctx, cancel := context.WithTimeout(ctx, routeTimeout)
	defer cancel()
	// A lookup that ends early still returns the closest so far.
	peers, _ := h.dht.GetClosestPeers(ctx, string(key[:]))
	peers = peers[:min(len(peers), count)]
	// A peer that has only just connected is not in Kademlia's table yet.
	for _, p := range h.Peers() {
		if len(peers) < count && !slices.Contains(peers, p.ID) {
			peers = append(peers, p.ID)
		}
	}
	peers = append(peers, h.favoured(wanted)...)
	slices.Sort(peers)
	return slices.Compact(peers)
}

// askAll returns the responses of those that gave one.
func (h *Host) askAll(ctx context.Context, peers []PeerID, p Protocol, request []byte) (responses [][]byte) {
	var mu sync.Mutex
	var asking sync.WaitGroup
	for _, id := range peers {
		asking.Go(func() {
			if response, err := h.Request(ctx, id, p, request); err == nil {
				mu.Lock()
				defer mu.Unlock()
				responses = append(responses, response)
			}
		})
	}
	asking.Wait()
	return responses
}
