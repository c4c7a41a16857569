package mempool

import (
	"github.com/repute-net/repute/chain"
	"github.com/repute-net/repute/chain/event"
	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/chain/refusal"
)

// Full refuses an event that may be valid, but for which there is no room.
const Full refusal.Code = "mempool_full"

// Limits bound the pool. Each topic has its own room, so that a flood of
// registrations or challenges can't shut out a solution, and each type has a
// reserve, so that one can't shut out a goodbye on the same topic.
type Limits struct {
	Events    int // per topic
	Bytes     int // per topic
	PerSender int // events per topic
	Reserved  int // further events of each type, once its topic is full
	Drops     int // dropped events remembered
}

// DefaultLimits let a topic hold about two full blocks, so that an event behind
// a flood is still confirmed well inside a challenge's window.
func DefaultLimits() Limits {
	return Limits{Events: 4000, Bytes: 2 << 20, PerSender: 64, Reserved: 1000, Drops: 1024}
}

// The reserve is for small events from quiet senders. Two allows for a claim of
// presence and the goodbye behind it.
const (
	reservedPerSender  = 2
	reservedEventBytes = 1 << 10
)

// What ML-DSA adds to an event, which its sender can't help.
const (
	longDIDBytes       = 2678
	longSignatureBytes = 4412
)

// reserve names a type's reserve. Events with ML-DSA keys have their own, so
// that a few senders of them can't take the places of many others.
type reserve struct {
	kind event.Type
	long bool
}

// placesIn returns the reserve that an event belongs to and how many places it
// takes there, one for each reservedEventBytes, if it is small enough for any.
func placesIn(e *chain.Checked) (r reserve, places int, small bool) {
	keyBytes := 0
	if e.From.Type() == identity.MLDSA65 {
		keyBytes += longDIDBytes + longSignatureBytes
	}
	if e.To.Type() == identity.MLDSA65 {
		keyBytes += longDIDBytes
	}
	size := len(e.Bytes())
	return reserve{e.Type, keyBytes > 0}, (size + reservedEventBytes - 1) / reservedEventBytes, size-keyBytes <= reservedEventBytes
}

type senderOfType struct {
	from identity.PublicKey
	kind event.Type
}

type senderInTopic struct {
	from  identity.PublicKey
	topic string
}

// usage counts what the pending events take of each limit.
type usage struct {
	events, bytes map[string]int
	senders       map[senderInTopic]int
	ofType        map[senderOfType]int
	reserved      map[reserve]int
}

func newUsage() usage {
	return usage{
		events: map[string]int{}, bytes: map[string]int{}, senders: map[senderInTopic]int{},
		ofType: map[senderOfType]int{}, reserved: map[reserve]int{},
	}
}

func (u usage) add(limits Limits, e *chain.Checked) {
	topic := e.Action.Topic()
	if u.fitsTopic(limits, e) {
		u.events[topic]++
		u.bytes[topic] += len(e.Bytes())
	} else {
		r, places, _ := placesIn(e)
		u.reserved[r] += places
	}
	u.senders[senderInTopic{e.From, topic}]++
	u.ofType[senderOfType{e.From, e.Type}]++
}

func (u usage) fitsTopic(limits Limits, e *chain.Checked) bool {
	topic := e.Action.Topic()
	return u.events[topic] < limits.Events && u.bytes[topic]+len(e.Bytes()) <= limits.Bytes
}

func (u usage) fitsReserve(limits Limits, e *chain.Checked) bool {
	r, places, small := placesIn(e)
	return small && u.reserved[r]+places <= limits.Reserved &&
		u.ofType[senderOfType{e.From, e.Type}] < reservedPerSender
}

func (u usage) checkTopic(limits Limits, e *chain.Checked) error {
	if !u.fitsTopic(limits, e) && !u.fitsReserve(limits, e) {
		return refusal.New(Full, "this node has no room for more pending %s; send the event again after the next block", e.Action.Topic())
	}
	return nil
}

func (u usage) checkSender(limits Limits, e *chain.Checked) error {
	topic := e.Action.Topic()
	if u.senders[senderInTopic{e.From, topic}] >= limits.PerSender {
		return refusal.New(Full, "%s already has %d pending %s; send the event again after the next block", e.From, limits.PerSender, topic)
	}
	return nil
}
