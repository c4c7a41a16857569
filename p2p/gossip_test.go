package p2p

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"sync/atomic"
	"testing"
	"time"
)

// line returns three hosts of which only the middle one can reach both others.
func line(t *testing.T, s *sim) (hosts [3]*Host, inboxes [3]*inbox) {
	for i := range hosts {
		hosts[i] = s.start(i)
		inboxes[i] = listenForNews(t, hosts[i])
	}
	hosts[0].Ban(hosts[2].ID(), "keeps the line a line")
	for _, end := range []*Host{hosts[0], hosts[2]} {
		_, err := end.Connect(t.Context(), s.Address(1))
		must(t, err)
	}
	time.Sleep(5 * time.Second)
	return hosts, inboxes
}

func TestOnlyAcceptedMessagesAreRelayedAndEachArrivesOnce(t *testing.T) {
	simulate(t, wan, func(t *testing.T, s *sim) {
		hosts, inboxes := line(t, s)
		for _, message := range []string{"good", "bad", "meh", "good"} {
			publish(t, hosts[0], message)
		}
		time.Sleep(10 * time.Second)
		for i, want := range [][]string{nil, {"bad", "good", "meh"}, {"good"}} {
			if got := inboxes[i].all(); !slices.Equal(got, want) {
				t.Errorf("host %d was given %q, want %q", i, got, want)
			}
		}
	})
}

func TestInvalidMessagesGreylistTheirSenderForAWhile(t *testing.T) {
	simulate(t, wan, func(t *testing.T, s *sim) {
		a, b := s.pair()
		listenForNews(t, a)
		atB := listenForNews(t, b)
		time.Sleep(5 * time.Second)
		for i := range 6 {
			publish(t, a, fmt.Sprint("bad ", i))
		}
		time.Sleep(time.Second)
		publish(t, a, "too soon")
		time.Sleep(time.Hour)
		publish(t, a, "forgiven")
		time.Sleep(time.Second)
		if atB.has("too soon") || !atB.has("forgiven") {
			t.Fatalf("b was given %q", atB.all())
		}
	})
}

func TestSilenceAndIgnoredMessagesCostAPeerNothing(t *testing.T) {
	simulate(t, wan, func(t *testing.T, s *sim) {
		hosts, inboxes := line(t, s)
		time.Sleep(8 * time.Minute)
		for i := range 100 {
			publish(t, hosts[0], fmt.Sprint("meh ", i))
		}
		time.Sleep(time.Second)
		publish(t, hosts[0], "still heard")
		// Sooner than a heartbeat could advertise it: the mesh itself must be whole.
		time.Sleep(3 * wan.Latency)
		if !inboxes[2].has("still heard") {
			t.Fatal("the message was not relayed")
		}
	})
}

func TestAnOversizedMessageNeverReachesTheValidator(t *testing.T) {
	simulate(t, wan, func(t *testing.T, s *sim) {
		a, b := s.pair()
		must(t, a.Join("news", 2048, func(context.Context, PeerID, []byte) Verdict { return Accept }))
		atB := listenForNews(t, b)
		time.Sleep(time.Second)
		fits, over := strings.Repeat("x", 1024), strings.Repeat("x", 1025)
		publish(t, a, fits)
		publish(t, a, over)
		time.Sleep(time.Second)
		if !atB.has(fits) || atB.has(over) || b.Stats().GossipRejected != 1 {
			t.Errorf("b got %d messages; stats %+v", len(atB.all()), b.Stats())
		}
		if err := b.Publish(t.Context(), "news", []byte(over)); !errors.Is(err, errTooLarge) {
			t.Errorf("publishing over the cap gave %v", err)
		}
	})
}

func TestTheLargestMessageArrivesAndItsBytesAreNewOnAnotherTopic(t *testing.T) {
	simulate(t, wan, func(t *testing.T, s *sim) {
		a, b := s.pair()
		var received atomic.Int64
		topics := []string{"one", "two"}
		for _, topic := range topics {
			for _, h := range []*Host{a, b} {
				must(t, h.Join(topic, maxMessageBytes, func(_ context.Context, _ PeerID, data []byte) Verdict {
					received.Add(int64(len(data)))
					return Accept
				}))
			}
		}
		time.Sleep(time.Second)
		for _, topic := range topics {
			must(t, a.Publish(t.Context(), topic, make([]byte, maxMessageBytes)))
		}
		waitFor(t, time.Minute, "both arrive", func() bool { return received.Load() == 2*maxMessageBytes })
	})
}

func TestDropsAreCountedAndCloseWaitsForValidators(t *testing.T) {
	simulate(t, wan, func(t *testing.T, s *sim) {
		a, b := s.pair()
		listenForNews(t, a)
		var running atomic.Int64
		must(t, b.Join("news", maxMessageBytes, func(ctx context.Context, _ PeerID, _ []byte) Verdict {
			running.Add(1)
			defer running.Add(-1)
			<-ctx.Done()
			time.Sleep(10 * time.Second)
			return Ignore
		}))
		time.Sleep(time.Second)
		const room = validationBytes / maxMessageBytes / peerShare
		for i := range room + 5 {
			publish(t, a, fmt.Sprint("number ", i))
			time.Sleep(10 * time.Millisecond)
		}
		time.Sleep(time.Second)
		if running.Load() != room || b.Stats().GossipDroppedIn != 5 {
			t.Errorf("%d validators run; stats %+v", running.Load(), b.Stats())
		}
		must(t, b.Close())
		if running.Load() != 0 {
			t.Errorf("%d validators outlived Close", running.Load())
		}
	})
}

func TestPeersCannotFillTheTopicTable(t *testing.T) {
	simulate(t, wan, func(t *testing.T, s *sim) {
		a, b := s.pair()
		for i := range 2 * maxUnjoinedTopics {
			must(t, a.Join(fmt.Sprint("topic", i), 1, func(context.Context, PeerID, []byte) Verdict { return Accept }))
		}
		time.Sleep(time.Second)
		b.gossip.mu.Lock()
		tracked := len(b.gossip.unjoined)
		b.gossip.mu.Unlock()
		if tracked != maxUnjoinedTopics {
			t.Errorf("b tracks %d topics that it has not joined", tracked)
		}
		atB := listenForNews(t, b)
		listenForNews(t, a)
		time.Sleep(time.Second)
		publish(t, a, "room left")
		waitFor(t, time.Minute, "the message arrives", func() bool { return atB.has("room left") })
	})
}
