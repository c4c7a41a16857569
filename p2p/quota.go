package p2p

import (
	"slices"
	"sync"
	"time"

	"github.com/hashicorp/golang-lru/v2/simplelru"
	pubsub "github.com/libp2p/go-libp2p-pubsub"
	pb "github.com/libp2p/go-libp2p-pubsub/pb"
	"golang.org/x/time/rate"
)

const (
	// burstSeconds is how many seconds of its quota a peer can save.
	burstSeconds = 5
	// allTopics is a peer's whole quota, as a multiple of one topic's. Being
	// over 1, it keeps a flood on one topic from silencing the others.
	allTopics = 2
	// A greylisting is short, because an honest peer may be relaying a flood of
	// valid messages. It doubles for a peer that floods again within maxGreylist.
	minGreylist = 5 * time.Second
	maxGreylist = time.Minute
	// peerShare is the divisor that gives one peer's part of a topic's validators.
	peerShare = 4
)

// allowance is a rate of messages and of bytes.
type allowance struct{ messages, bytes *rate.Limiter }

func newAllowance(a admission, times int) allowance {
	messages, bytes := times*a.GossipMessages, times*a.GossipKiB<<10
	return allowance{
		messages: rate.NewLimiter(rate.Limit(messages), burstSeconds*messages),
		bytes:    rate.NewLimiter(rate.Limit(bytes), max(burstSeconds*bytes, times*(maxMessageBytes+envelopeBytes))),
	}
}

func (a allowance) spend(now time.Time, size int) bool {
	return a.messages.AllowN(now, 1) && a.bytes.AllowN(now, size)
}

// meter is one peer's use of gossip. It outlasts the connection, so
// reconnecting neither refills a quota nor ends a greylisting.
type meter struct {
	all    allowance
	topics map[string]*topicMeter
	// pace bounds all that is read from the peer, dropped and control messages too.
	pace *rate.Limiter
}

type topicMeter struct {
	allowance
	greyFor    time.Duration
	greyUntil  time.Time
	validating int
}

// quotas meters the gossip of every peer.
type quotas struct {
	limits admission
	seldom rate.Sometimes

	mu         sync.Mutex
	peers      *simplelru.LRU[PeerID, *meter]
	validating map[string]int // by topic
}

func newQuotas(limits admission) *quotas {
	return &quotas{
		limits: limits, seldom: rate.Sometimes{Interval: time.Minute},
		peers: newTable[PeerID, *meter](), validating: map[string]int{},
	}
}

// meter needs q.mu held.
func (q *quotas) meter(id PeerID) *meter {
	m, ok := q.peers.Get(id)
	if !ok {
		m = &meter{all: newAllowance(q.limits, allTopics), topics: map[string]*topicMeter{}, pace: newPace(q.limits)}
		q.peers.Add(id, m)
	}
	return m
}

// topicMeter needs q.mu held.
func (q *quotas) topicMeter(id PeerID, topic string) *topicMeter {
	m := q.meter(id)
	if m.topics[topic] == nil {
		m.topics[topic] = &topicMeter{allowance: newAllowance(q.limits, 1)}
	}
	return m.topics[topic]
}

func (q *quotas) pace(id PeerID) *rate.Limiter {
	q.mu.Lock()
	defer q.mu.Unlock()
	return q.meter(id).pace
}

// occupy counts a running validator until release is called.
func (q *quotas) occupy(id PeerID, topic string) (release func()) {
	q.mu.Lock()
	defer q.mu.Unlock()
	t := q.topicMeter(id, topic)
	t.validating++
	q.validating[topic]++
	return func() {
		q.mu.Lock()
		defer q.mu.Unlock()
		t.validating--
		q.validating[topic]--
	}
}

func (t *topicMeter) greylist(now time.Time) {
	if now.Sub(t.greyUntil) > maxGreylist {
		t.greyFor = 0
	}
	t.greyFor = min(max(2*t.greyFor, minGreylist), maxGreylist)
	t.greyUntil = now.Add(t.greyFor)
}

// applyQuotas strips from an RPC what its sender has no room for. It acts
// before the router marks a message as seen, which a validator could not, so
// the same message from another peer is still heard.
func (h *Host) applyQuotas(from PeerID, rpc *pubsub.RPC) error {
	q, now := h.gossip.quotas, time.Now()
	q.mu.Lock()
	defer q.mu.Unlock()
	passed := map[string]int{}
	rpc.Publish = slices.DeleteFunc(rpc.Publish, func(m *pb.Message) bool {
		topic := m.GetTopic()
		room, joined := h.gossip.validators(topic)
		if !joined {
			return true
		}
		t := q.topicMeter(from, topic)
		if !h.withinQuota(from, t, m, now) {
			h.counts.gossipOverQuota.Add(1)
			return true
		}
		if q.validating[topic]+passed[topic] >= room || t.validating+passed[topic] >= room/peerShare {
			h.counts.gossipDroppedIn.Add(1)
			return true
		}
		passed[topic]++
		return false
	})
	// Asking for a message that we would drop would count as the peer's broken promise.
	if control := rpc.GetControl(); control != nil {
		control.Ihave = slices.DeleteFunc(control.Ihave, func(offer *pb.ControlIHave) bool {
			t := q.meter(from).topics[offer.GetTopicID()]
			return t != nil && now.Before(t.greyUntil)
		})
	}
	return nil
}

// withinQuota charges a message, and greylists a sender that can't pay. It
// needs the quotas' lock held.
func (h *Host) withinQuota(from PeerID, t *topicMeter, m *pb.Message, now time.Time) bool {
	q := h.gossip.quotas
	if now.Before(t.greyUntil) {
		return false
	}
	if t.spend(now, len(m.Data)) && q.meter(from).all.spend(now, len(m.Data)) {
		return true
	}
	t.greylist(now)
	total := h.counts.greylistings.Add(1)
	q.seldom.Do(func() {
		h.log.Warn("greylisted a peer that was over its gossip quota", "peer", from, "topic", m.GetTopic(), "for", t.greyFor, "so_far", total)
	})
	return false
}
