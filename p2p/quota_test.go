package p2p

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"strings"
	"testing"
	"time"

	"google.golang.org/protobuf/encoding/protowire"
)

// metered returns a host with a small quota, and two peers that can't reach each other.
func metered(t *testing.T, s *sim, limits admission) (us, loud, quiet *Host) {
	cfg := s.config(0)
	cfg.admission = limits
	us, loud, quiet = run(t, cfg), s.start(1, 0), s.start(2, 0)
	loud.Ban(quiet.ID(), "keeps them apart")
	listenForNews(t, loud)
	listenForNews(t, quiet)
	return us, loud, quiet
}

func TestABurstGreylistsOnePeerOnOneTopicForAWhileAndCensorsNothing(t *testing.T) {
	simulate(t, wan, func(t *testing.T, s *sim) {
		us, loud, quiet := metered(t, s, admission{GossipMessages: 2})
		heard, other := listenForNews(t, us), make(chan struct{}, 1)
		for _, h := range []*Host{us, loud} {
			must(t, h.Join("other", 1024, func(context.Context, PeerID, []byte) Verdict {
				other <- struct{}{}
				return Accept
			}))
		}
		time.Sleep(10 * time.Second)
		for i := range 100 {
			publish(t, loud, fmt.Sprint("flood ", i))
		}
		publish(t, loud, "urgent")
		must(t, loud.Publish(t.Context(), "other", []byte("elsewhere")))
		time.Sleep(time.Second)
		if stats := us.Stats(); len(heard.all()) != 2*burstSeconds || stats.Greylistings != 1 || stats.GossipOverQuota != 91 || len(other) != 1 {
			t.Fatalf("we heard %d messages, and %d on the other topic; stats %+v", len(heard.all()), len(other), stats)
		}
		publish(t, quiet, "urgent")
		time.Sleep(time.Second)
		if !heard.has("urgent") {
			t.Error("one peer's excess kept out another's copy")
		}
		time.Sleep(maxGreylist)
		publish(t, loud, "forgiven")
		time.Sleep(time.Second)
		if !heard.has("forgiven") {
			t.Error("the greylisting did not end")
		}
	})
}

func TestBytesAreMeteredToo(t *testing.T) {
	simulate(t, wan, func(t *testing.T, s *sim) {
		us, loud, _ := metered(t, s, admission{GossipKiB: 100})
		for _, h := range []*Host{us, loud} {
			must(t, h.Join("large", maxMessageBytes, func(context.Context, PeerID, []byte) Verdict { return Ignore }))
		}
		time.Sleep(10 * time.Second)
		for i := range 3 {
			must(t, loud.Publish(t.Context(), "large", bytes.Repeat([]byte{byte(i)}, maxMessageBytes)))
		}
		waitFor(t, time.Minute, "the sender is greylisted", func() bool { return us.Stats().Greylistings > 0 })
	})
}

func TestAFullNetworksTrafficFitsTheQuota(t *testing.T) {
	simulate(t, wan, func(t *testing.T, s *sim) {
		us, relay := s.pair()
		heard := listenForNews(t, us)
		listenForNews(t, relay)
		time.Sleep(5 * time.Second)
		// One block of 2,000 events in 15 seconds.
		for i := range 2000 {
			publish(t, relay, fmt.Sprint(i, strings.Repeat("x", 500)))
			if i%20 == 0 {
				time.Sleep(150 * time.Millisecond)
			}
		}
		time.Sleep(time.Second)
		if len(heard.all()) != 2000 || us.Stats().Greylistings != 0 {
			t.Errorf("we heard %d messages; stats %+v", len(heard.all()), us.Stats())
		}
	})
}

func TestAnOversizedRPCIsRefusedUnread(t *testing.T) {
	body := bytes.NewReader(make([]byte, maxRPCBytes+1))
	if _, _, err := readRPC(body, maxRPCBytes+1); !errors.Is(err, errBadRPC) || body.Len() != maxRPCBytes+1 {
		t.Errorf("got %v, with %d bytes unread", err, body.Len())
	}
}

func TestAnRPCOfCountlessPartsIsRefusedUndecoded(t *testing.T) {
	empty := func(field protowire.Number, count int) []byte {
		return bytes.Repeat(protowire.AppendBytes(protowire.AppendTag(nil, field, protowire.BytesType), nil), count)
	}
	control := protowire.AppendBytes(protowire.AppendTag(nil, controlField, protowire.BytesType), empty(1, maxRPCParts))
	for i, raw := range [][]byte{empty(2, maxRPCParts), empty(2, maxRPCParts+1), control, {0x12, 0x7f}} {
		if _, _, err := readRPC(bytes.NewReader(raw), uint64(len(raw))); errors.Is(err, errBadRPC) != (i > 0) {
			t.Errorf("RPC %d gave %v", i, err)
		}
	}
}

func FuzzGossipFrame(f *testing.F) {
	f.Add([]byte{0x12, 0x00, 0x1a, 0x02, 0x0a, 0x00})
	f.Fuzz(func(t *testing.T, raw []byte) {
		frame, parts, err := readRPC(bytes.NewReader(raw), uint64(len(raw)))
		if err == nil && (parts > maxRPCParts || !bytes.Equal(frame, protowire.AppendBytes(nil, raw))) {
			t.Errorf("%x became %x, of %d parts", raw, frame, parts)
		}
	})
}
