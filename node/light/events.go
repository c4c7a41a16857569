package light

import (
	"context"
	"errors"
	"sync"
	"sync/atomic"
	"time"

	"github.com/repute-net/repute/chain/event"
	"github.com/repute-net/repute/chain/refusal"
	"github.com/repute-net/repute/node/chainsync"
	"github.com/repute-net/repute/node/light/receipt"
	"github.com/repute-net/repute/node/wire"
	"github.com/repute-net/repute/p2p"
)

const (
	// maxHanded is how many events are remembered after they were handed on.
	maxHanded = 256
	pushPeers = 4
)

// codeNotTaken refuses an event that every peer asked has declined.
const codeNotTaken refusal.Code = "not_taken"

const notTaken = "no peer takes the event, and peers give no reason; a full node's POST /v1/events names the rule"

// ErrUnknownEvent says that an event was not handed on here, and that no peer proves it final.
var ErrUnknownEvent = errors.New("no peer proves that the event is final")

// handed is an event that peers took, and what was known of it at a checkpoint.
type handed struct {
	event  *event.Event
	state  wire.EventState
	height uint64
}

// Submit hands a signed event to peers. It makes their stateless checks first,
// or a stranger's bad event would get this node banned.
func (n *Node) Submit(ctx context.Context, e *event.Event) error {
	if err := e.Verify(n.Genesis().ID()); err != nil {
		return err
	}
	if _, err := n.rules.Prepare(e); err != nil {
		return err
	}
	if err := n.push(ctx, e); err != nil {
		return err
	}
	if known, _ := n.handed.Peek(e.ID()); known.state != wire.Final {
		n.handed.Add(e.ID(), handed{event: e, state: wire.Pending})
	}
	return nil
}

func (n *Node) push(ctx context.Context, e *event.Event) error {
	peers := n.somePeers(pushPeers)
	var taken, declined atomic.Bool
	var pushes sync.WaitGroup
	for _, peer := range peers {
		pushes.Go(func() {
			if ok, err := chainsync.Push(ctx, n.Host(), peer, e); ok {
				taken.Store(true)
			} else if err == nil {
				declined.Store(true)
			}
		})
	}
	pushes.Wait()
	switch {
	case taken.Load():
		return nil
	case declined.Load():
		return refusal.New(codeNotTaken, notTaken)
	case len(peers) == 0:
		return ErrAlone
	}
	return Doubt("no peer answered this light node")
}

// Event says how far an event has come. It is final once a peer proves it in
// a final checkpoint's log, and the height is that checkpoint's.
func (n *Node) Event(ctx context.Context, id event.ID) (status wire.EventStatus, err error) {
	if o, found := n.outbox.find(id); found {
		status, err = n.ownStatus(ctx, o)
	} else {
		status, err = n.handedStatus(ctx, id)
	}
	status.FinalitySeconds = int64(2 * n.interval() / time.Second)
	return status, err
}

// handedStatus hands a pending event on again, once per checkpoint, and counts
// it as dropped while peers decline it.
func (n *Node) handedStatus(ctx context.Context, id event.ID) (wire.EventStatus, error) {
	at, err := n.current()
	h, known := n.handed.Get(id)
	if known && (err != nil || h.state == wire.Final || h.height == at.Height) {
		return h.status(), nil
	}
	if err != nil {
		return wire.EventStatus{}, err
	}
	ctx, cancel := context.WithTimeout(ctx, readTimeout)
	defer cancel()
	_, err = ask(ctx, n, func(ctx context.Context, peer p2p.PeerID) (struct{}, error) {
		return struct{}{}, receipt.Fetch(ctx, n.Host(), peer, at.Checkpoint, id)
	})
	h.height = at.Height
	switch {
	case err == nil:
		h.state = wire.Final
	case !known && errors.Is(err, ErrAlone):
		return wire.EventStatus{}, err
	case !known:
		return wire.EventStatus{}, ErrUnknownEvent
	case refusal.CodeOf(n.push(ctx, h.event)) == codeNotTaken:
		h.state = wire.Dropped
	default:
		h.state = wire.Pending
	}
	if known {
		n.handed.Add(id, h)
	}
	return h.status(), nil
}

func (h handed) status() wire.EventStatus {
	status := wire.EventStatus{Status: h.state}
	if h.event != nil {
		status.Event = h.event.Bytes()
	}
	if h.state == wire.Final {
		status.Height = &h.height
	}
	if h.state == wire.Dropped {
		status.Reason, status.ReasonCode = new(notTaken), string(codeNotTaken)
	}
	return status
}
