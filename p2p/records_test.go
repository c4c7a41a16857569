package p2p

import (
	"crypto/sha256"
	"errors"
	"fmt"
	"slices"
	"testing"
	"time"

	"github.com/repute-net/repute/p2p/simlink"
)

func freeRecord(name string, source PeerID, size int) *heldRecord {
	info := RecordInfo{Key: sha256.Sum256([]byte(name)), Owner: name, Expires: time.Now().Add(time.Hour)}
	return &heldRecord{RecordInfo: info, data: fmt.Appendf(nil, "%*s", size, name), source: source}
}

func TestAKeyStaysWithItsFirstOwnersLatestRecord(t *testing.T) {
	s := newRecordStore(standardRecordLimits)
	version := func(owner string, sequence uint64) *heldRecord {
		r := freeRecord("key", "peer", 0)
		r.Owner, r.Sequence, r.data = owner, sequence, fmt.Append(nil, owner, sequence)
		return r
	}
	for i, step := range []struct {
		record *heldRecord
		want   error
	}{
		{version("first", 1), nil}, {version("first", 3), nil}, {version("first", 3), nil},
		{version("first", 2), errRecordStale}, {version("second", 9), ErrRecordTaken},
	} {
		if err := s.put(step.record); !errors.Is(err, step.want) {
			t.Errorf("step %d: got %v, want %v", i, err, step.want)
		}
	}
	if got := string(s.get(version("", 0).Key)); got != "first3" || s.total != (usage{1, len(got)}) {
		t.Errorf("holding %q, counted as %v", got, s.total)
	}
}

func TestAFloodOfRecordsEvictsItself(t *testing.T) {
	limits := recordLimits{total: usage{20, 4000}, perPeer: usage{4, 1000}}
	for _, size := range []int{20, 450} {
		s := newRecordStore(limits)
		early, backed := freeRecord("early", "honest", size), freeRecord("backed", "late", size)
		backed.Backed = true
		must(t, s.put(early))
		for i := range 1000 {
			source := PeerID(fmt.Sprint(i / 10))
			_ = s.put(freeRecord(fmt.Sprint(i), source, size))
			if s.total.exceeds(limits.total) || s.bySource[source].exceeds(limits.perPeer) || len(s.bySource) > len(s.records) {
				t.Fatalf("holding %v, and %v from one peer", s.total, s.bySource[source])
			}
		}
		must(t, s.put(backed))
		if s.get(early.Key) == nil || s.get(backed.Key) == nil {
			t.Errorf("records of %d bytes pushed an honest one out", size)
		}
	}
}

func TestFavouredPeersHoldCopiesAndAreKept(t *testing.T) {
	simulate(t, simlink.Settings{}, func(t *testing.T, s *sim) {
		validate := func(data []byte) (RecordInfo, error) { return freeRecord(string(data), "", 0).RecordInfo, nil }
		hub := s.start(0)
		records, others := hub.ServeRecords(validate), map[PeerID]*Records{}
		for i := 1; i <= copies+2; i++ {
			h, err := New(s.config(i))
			must(t, err)
			defer h.Close()
			others[h.ID()] = h.ServeRecords(validate)
			_, err = hub.Connect(t.Context(), s.Address(i))
			must(t, err)
		}
		time.Sleep(time.Minute)
		holders, err := records.Put(t.Context(), []byte("record"))
		if err != nil || holders != copies {
			t.Fatalf("%d holders: %v", holders, err)
		}
		key, peers := freeRecord("record", "", 0).Key, hub.Peers()
		far := peers[slices.IndexFunc(peers, func(p Peer) bool { return others[p.ID].held.get(key) == nil })].ID
		hub.SetFavours(map[PeerID]Favour{far: {Owner: "trusted", Routing: true, Storage: true, Bootstrap: true}})
		_, err = records.Put(t.Context(), []byte("record"))
		must(t, err)
		if others[far].held.get(key) == nil {
			t.Error("the peer chosen for storage has no copy")
		}
		saved, _ := hub.book.snapshot()
		if !hub.libp2p.ConnManager().IsProtected(far, favourTag) || saved[0].ID != far.String() || len(hub.BootstrapAddrs()) != 1 {
			t.Errorf("the favoured peer is not protected, offered, and saved first: %+v", saved[0])
		}
		hub.SetFavours(map[PeerID]Favour{far: {Owner: "trusted"}})
		if saved, _ = hub.book.snapshot(); hub.libp2p.ConnManager().IsProtected(far, favourTag) || saved[0].TrustedAs != "" {
			t.Error("the favours outlasted the trust")
		}
	})
}
