package p2p

import (
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"regexp"
	"strings"
	"sync"
	"time"

	pubsub "github.com/libp2p/go-libp2p-pubsub"
	pb "github.com/libp2p/go-libp2p-pubsub/pb"
)

// maxMessageBytes is the most that any topic can carry in one message.
const maxMessageBytes = 1 << 20

const (
	// envelopeBytes is room for the topic name and framing around a message.
	envelopeBytes = 4 << 10
	// gossipQueue is the length of the queue before validation, and of each
	// peer's queue of sends.
	gossipQueue = 512
	// A topic validates at once as many messages as fit in validationBytes,
	// and maxValidations at most.
	validationBytes = 32 << 20
	maxValidations  = 1024
	validateTimeout = 30 * time.Second
	// maxUnjoinedTopics bounds the topics that peers name and we have not joined.
	maxUnjoinedTopics = 64
)

var topicName = regexp.MustCompile(`^[a-zA-Z0-9._/-]{1,64}$`)

// Verdict is a validator's judgement of a message.
type Verdict int

const (
	// Accept relays the message to other peers.
	Accept Verdict = iota
	// Ignore drops it and blames nobody: for what we cannot judge, or have already.
	Ignore
	// Reject drops it and lowers the sender's score: for what is invalid for everyone.
	Reject
)

// gossip holds the topics, by full name.
type gossip struct {
	router *pubsub.PubSub
	prefix string
	quotas *quotas

	mu       sync.Mutex
	joined   map[string]joinedTopic
	unjoined map[string]bool
}

type joinedTopic struct {
	topic    *pubsub.Topic
	maxBytes int
}

func (h *Host) startGossip() (err error) {
	g := &gossip{prefix: h.prefix + "/", quotas: newQuotas(h.gate.limits), joined: map[string]joinedTopic{}, unjoined: map[string]bool{}}
	h.gossip = g
	g.router, err = pubsub.NewGossipSub(h.life, screenedHost{h.libp2p, h},
		pubsub.WithGossipSubParams(meshParams(h.cfg.Heartbeat)),
		pubsub.WithPeerScore(peerScoreParams(h.cfg.Heartbeat, &h.demerits), scoreThresholds()),
		pubsub.WithFloodPublish(true),
		// Blocks and events prove themselves, whoever relays them.
		pubsub.WithMessageSignaturePolicy(pubsub.StrictNoSign),
		pubsub.WithNoAuthor(),
		pubsub.WithMessageIdFn(messageID),
		// A message must be remembered for longer than peers advertise it.
		pubsub.WithSeenMessagesTTL(seenTTL(h.cfg.Heartbeat)),
		pubsub.WithMaxMessageSize(maxRPCBytes),
		pubsub.WithAppSpecificRpcInspector(h.applyQuotas),
		pubsub.WithValidateQueueSize(gossipQueue),
		pubsub.WithPeerOutboundQueueSize(gossipQueue),
		pubsub.WithSubscriptionFilter(g),
		pubsub.WithRawTracer(newGossipTracer(h)))
	if err != nil {
		return fmt.Errorf("starting gossip: %w", err)
	}
	return nil
}

// messageID covers the topic too. Otherwise a copy sent early on the wrong
// topic would make the true message look like a duplicate.
func messageID(m *pb.Message) string {
	hash := sha256.New()
	hash.Write([]byte(m.GetTopic()))
	hash.Write([]byte{0})
	hash.Write(m.GetData())
	return string(hash.Sum(nil))
}

// Join subscribes to a topic. The validator is also the delivery: it is called
// once for each new message of at most maxBytes, concurrently and in no fixed
// order, and never for our own. It must not modify data.
func (h *Host) Join(topic string, maxBytes int, validate func(ctx context.Context, from PeerID, data []byte) Verdict) error {
	if !topicName.MatchString(topic) {
		return fmt.Errorf("topic %q must be 1 to 64 letters, digits or any of ._/-", topic)
	}
	if maxBytes < 1 || maxBytes > maxMessageBytes {
		return fmt.Errorf("topic %s: the size cap must be from 1 to %d bytes, not %d", topic, maxMessageBytes, maxBytes)
	}
	g, name := h.gossip, h.gossip.prefix+topic
	// The library's validator table refuses a second Join of one topic.
	err := g.router.RegisterTopicValidator(name, h.validator(maxBytes, validate),
		// The library would mark what it has no room for as seen. So applyQuotas
		// keeps the limit, and this one allows for what was queued meanwhile.
		pubsub.WithValidatorConcurrency(validatorsFor(maxBytes)+2*gossipQueue),
		pubsub.WithValidatorTimeout(validateTimeout))
	if err != nil {
		return fmt.Errorf("joining topic %s: %w", topic, err)
	}
	g.mu.Lock()
	g.unjoined[name] = true // passes our own subscription filter even if peers filled it
	g.mu.Unlock()
	handle, err := g.router.Join(name)
	if err == nil {
		err = handle.SetScoreParams(topicScoreParams(h.cfg.Heartbeat))
	}
	if err == nil {
		// Relaying joins the mesh with no subscription queue to overflow.
		_, err = handle.Relay()
	}
	if err != nil {
		return fmt.Errorf("joining topic %s: %w", topic, err)
	}
	g.mu.Lock()
	defer g.mu.Unlock()
	g.joined[name] = joinedTopic{handle, maxBytes}
	delete(g.unjoined, name)
	return nil
}

func validatorsFor(maxBytes int) int { return min(validationBytes/maxBytes, maxValidations) }

// validators returns how many messages of a topic may be validated at once.
func (g *gossip) validators(name string) (room int, joined bool) {
	g.mu.Lock()
	defer g.mu.Unlock()
	topic, joined := g.joined[name]
	if !joined {
		return 0, false
	}
	return validatorsFor(topic.maxBytes), true
}

func (h *Host) validator(maxBytes int, validate func(context.Context, PeerID, []byte) Verdict) pubsub.ValidatorEx {
	return func(ctx context.Context, from PeerID, m *pubsub.Message) pubsub.ValidationResult {
		if from == h.ID() {
			return pubsub.ValidationAccept
		}
		ctx, done, err := h.begin(ctx)
		if err != nil {
			return pubsub.ValidationIgnore
		}
		defer done()
		defer h.gossip.quotas.occupy(from, m.GetTopic())()
		verdict := Reject
		if len(m.Data) <= maxBytes {
			verdict = validate(ctx, from, m.Data)
		}
		switch verdict {
		case Accept:
			return pubsub.ValidationAccept
		case Reject:
			h.counts.gossipRejected.Add(1)
			return pubsub.ValidationReject
		default:
			return pubsub.ValidationIgnore
		}
	}
}

// Publish sends data to every peer on a joined topic. Success does not mean
// that anybody got it: there may be no peer, and a message that passed through
// this Host in the last two minutes is not sent again.
func (h *Host) Publish(ctx context.Context, topic string, data []byte) error {
	h.gossip.mu.Lock()
	joined, ok := h.gossip.joined[h.gossip.prefix+topic]
	h.gossip.mu.Unlock()
	switch {
	case h.life.Err() != nil:
		return errClosed
	case !ok:
		return fmt.Errorf("cannot publish on topic %q before joining it", topic)
	case len(data) > joined.maxBytes:
		return fmt.Errorf("%w: %d bytes on topic %s, which takes %d", errTooLarge, len(data), topic, joined.maxBytes)
	}
	return joined.topic.Publish(ctx, data)
}

// CanSubscribe says which topics the router tracks. A peer names its topics
// only once, perhaps before we join them, so a few unjoined ones are kept too.
func (g *gossip) CanSubscribe(name string) bool {
	g.mu.Lock()
	defer g.mu.Unlock()
	if _, ok := g.joined[name]; ok || g.unjoined[name] {
		return true
	}
	topic, ours := strings.CutPrefix(name, g.prefix)
	if !ours || len(g.unjoined) >= maxUnjoinedTopics || !topicName.MatchString(topic) {
		return false
	}
	g.unjoined[name] = true
	return true
}

// FilterIncomingSubscriptions completes pubsub.SubscriptionFilter.
func (g *gossip) FilterIncomingSubscriptions(_ PeerID, subs []*pb.RPC_SubOpts) ([]*pb.RPC_SubOpts, error) {
	if len(subs) > 2*maxUnjoinedTopics {
		return nil, errors.New("too many subscriptions at once")
	}
	return pubsub.FilterSubscriptions(subs, g.CanSubscribe), nil
}
