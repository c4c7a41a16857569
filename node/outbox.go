package node

import (
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/repute-net/repute/chain"
	"github.com/repute-net/repute/chain/event"
	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/chain/mempool"
	"github.com/repute-net/repute/chain/refusal"
	"github.com/repute-net/repute/node/internal/wake"
	"github.com/repute-net/repute/reputation"
	"github.com/repute-net/repute/store"
)

const (
	// deepBlocks is the depth at which an event is taken to be safe.
	deepBlocks = 100
	// maxIntents bounds the outbox. The rules' rate limits keep it far smaller.
	maxIntents = 1000
	// overdueBlocks is how many block intervals an event may stay pending
	// before it is carried to peers by hand: gossip never says that it lost one.
	overdueBlocks = 2
)

// intent is one of the node's own events, kept until it is deep in the chain.
// At most one of its signings can ever count.
type intent struct {
	sequence uint64
	event    *event.Event
	sentAt   time.Time
	signings
}

// outbox sees the node's own events into the chain, across restarts and
// reorganizations.
type outbox struct {
	node  *Node
	local *store.Local
	// reviewed turns true once the intents stored before this run are out again.
	reviewed atomic.Bool

	mu      sync.Mutex
	intents []intent // oldest first
	next    uint64
}

func openOutbox(n *Node) (*outbox, error) {
	o := &outbox{node: n, local: n.config.DB.Local()}
	prefix := o.prefix()
	err := o.local.Scan(prefix, nil, func(key, raw []byte) (bool, error) {
		i, err := decodeIntent(raw)
		if err != nil || len(key) != len(prefix)+8 {
			return false, errors.New("an entry is damaged")
		}
		i.sequence = binary.BigEndian.Uint64(key[len(prefix):])
		o.intents, o.next = append(o.intents, i), i.sequence+1
		return true, nil
	})
	if err != nil {
		return nil, fmt.Errorf("reading the outbox: %w", err)
	}
	return o, nil
}

func (o *outbox) prefix() []byte { return fmt.Appendf(nil, "outbox/%x/", o.node.keys.first.Account()) }

func (o *outbox) key(sequence uint64) []byte {
	return binary.BigEndian.AppendUint64(o.prefix(), sequence)
}

func (o *outbox) sign(key *identity.PrivateKey, d event.Draft, nonce event.Nonce) (*chain.Checked, error) {
	e, err := event.Sign(o.node.config.Genesis.ID(), key, d, time.Now(), nonce)
	if err != nil {
		return nil, err
	}
	return o.node.chain.Check(e.Bytes())
}

// send signs a draft and, if the rules take it, keeps it and tells the network.
func (o *outbox) send(ctx context.Context, d event.Draft) (event.ID, error) {
	checked, err := o.sign(o.node.signer(), d, event.NewNonce())
	if err != nil {
		return event.ID{}, err
	}
	if err := o.node.offer(ctx, checked); err != nil {
		return event.ID{}, err
	}
	return checked.ID(), o.keep(checked.Event)
}

func (o *outbox) keep(e *event.Event) error {
	o.mu.Lock()
	defer o.mu.Unlock()
	// Only the newest word on presence may be repeated: an older one, signed
	// afresh, would overrule it.
	for _, old := range slices.Clone(o.intents) {
		superseded := e.Type == reputation.TypePresence && old.event.Type == e.Type
		if superseded || len(o.intents) >= maxIntents {
			if err := o.forgetLocked(old.sequence); err != nil {
				return err
			}
		}
	}
	kept := intent{sequence: o.next, event: e, sentAt: time.Now(), signings: signings{first: e.IssuedAt}}
	o.intents, o.next = append(o.intents, kept), o.next+1
	return o.local.Put(o.key(kept.sequence), kept.encode())
}

func (o *outbox) forget(sequence uint64) error {
	o.mu.Lock()
	defer o.mu.Unlock()
	return o.forgetLocked(sequence)
}

func (o *outbox) forgetLocked(sequence uint64) error {
	o.intents = slices.DeleteFunc(o.intents, func(i intent) bool { return i.sequence == sequence })
	return o.local.Delete(o.key(sequence))
}

// resent notes that an intent goes out again, perhaps with a new signing.
func (o *outbox) resent(again intent) error {
	o.mu.Lock()
	defer o.mu.Unlock()
	at := slices.IndexFunc(o.intents, func(i intent) bool { return i.sequence == again.sequence })
	if at < 0 {
		return nil
	}
	same := o.intents[at].event.ID() == again.event.ID()
	if !same {
		if err := o.local.Put(o.key(again.sequence), again.encode()); err != nil {
			return err
		}
	}
	again.sentAt = time.Now()
	o.intents[at] = again
	return nil
}

func (o *outbox) run(ctx context.Context) {
	n := o.node
	for range wake.EachHead(ctx, n.chain.Changed, n.config.Genesis.Params.BlockInterval()) {
		if n.Ready() {
			if err := o.review(ctx); err != nil && ctx.Err() == nil {
				n.log.Error("could not review the outbox", "error", err)
			}
			o.reviewed.Store(true)
		}
	}
}

// review forgets what is deep in the chain, and sends again what is not in it.
func (o *outbox) review(ctx context.Context) error {
	o.mu.Lock()
	intents := slices.Clone(o.intents)
	o.mu.Unlock()
	view := o.node.chain.View()
	defer view.Close()
	for _, i := range intents {
		height, confirmed, err := i.confirmedAt(view)
		switch {
		case err != nil:
		case !confirmed:
			err = o.retry(ctx, view, i)
		case view.Head().Header.Height >= height+deepBlocks:
			err = o.forget(i.sequence)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func (o *outbox) retry(ctx context.Context, view *chain.View, i intent) error {
	n, p := o.node, &o.node.config.Genesis.Params
	if waiting, pending := n.pool.Get(i.event.ID()); pending {
		if time.Since(i.sentAt) < overdueBlocks*p.BlockInterval() {
			return nil
		}
		n.syncer.Deliver(ctx, waiting)
		return o.resent(i)
	}
	// The same bytes keep the same CID, which a solution may already name.
	checked, err := n.chain.Check(i.event.Bytes())
	// A nonce is used up for one key only, so no other key may sign it again.
	key, age := n.keys.private(i.event.From), time.Since(time.Unix(i.event.IssuedAt, 0)).Abs()
	if key != nil && age > time.Duration(p.EventWindowSeconds)*time.Second/2 {
		step, fault := i.renewal(view, p, time.Now())
		switch {
		case fault != nil || step == awaitFinal:
			return fault
		case step == giveUp:
			n.log.Warn("an old event of ours is not on this node's chain, and signing it again could make it count twice; check, and repeat it if need be",
				"type", i.event.Type, "cid", i.event.ID())
			return o.forget(i.sequence)
		case step != keepSigned:
			if checked, err = o.sign(key, i.event.Draft, i.event.Nonce); err == nil {
				// Stored before it is sent, so that no signing is ever unknown.
				i = i.signedAs(checked.Event, step)
				err = o.resent(i)
			}
		}
	}
	if err == nil {
		err = n.offer(ctx, checked)
	}
	switch refusal.CodeOf(err) {
	case "":
		if err != nil {
			return err
		}
		return o.resent(i)
	case mempool.Full:
		return nil
	default:
		// Whichever duty still wants it done sends a new one that fits the state.
		n.log.Debug("dropped an event of ours", "type", i.event.Type, "cid", i.event.ID(), "reason", err)
		return o.forget(i.sequence)
	}
}
