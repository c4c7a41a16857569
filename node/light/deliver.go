package light

import (
	"context"
	"errors"
	"fmt"
	"sync/atomic"
	"time"

	"github.com/repute-net/repute/chain/event"
	"github.com/repute-net/repute/chain/refusal"
	"github.com/repute-net/repute/node/internal/wake"
	"github.com/repute-net/repute/node/light/receipt"
	"github.com/repute-net/repute/node/wire"
	"github.com/repute-net/repute/p2p"
)

// codeExpired is the reason of an own event whose window has closed.
const codeExpired refusal.Code = "event_expired"

// keepDelivering sees the node's own events to their end, across restarts.
func (n *Node) keepDelivering(ctx context.Context) error {
	for range wake.EachHead(ctx, n.nextCheckpoint, n.Genesis().Params.BlockInterval()) {
		if err := n.deliver(ctx); err != nil {
			return fmt.Errorf("storing what became of an event: %w", err)
		}
	}
	return nil
}

// deliver learns which events are final, and pushes the others in their order,
// once per checkpoint. An error is this machine's own.
func (n *Node) deliver(ctx context.Context) error {
	at, doubt := n.current()
	if doubt == nil {
		if err := n.review(ctx, at); err != nil {
			return err
		}
	}
	// While finality pauses the chain goes on, so the pushing does too.
	checkpoint, _ := n.Checkpoint()
	for _, o := range n.outbox.matching(func(o own) bool { return o.Stage == sending }) {
		if o.pushedAt == checkpoint.Height && doubt == nil || time.Now().After(n.expiry(o.event)) {
			continue
		}
		if _, silent := errors.AsType[Doubt](n.push(ctx, o.event)); silent {
			return nil
		}
		if err := n.outbox.update(o.event.ID(), func(o *own) { o.pushedAt = checkpoint.Height }); err != nil {
			return err
		}
	}
	return nil
}

// expiry is the time of the last block that may take an event.
func (n *Node) expiry(e *event.Event) time.Time {
	return time.Unix(e.IssuedAt+n.Genesis().Params.EventWindowSeconds, 0)
}

// review asks for the receipt of each open event, once per checkpoint.
func (n *Node) review(ctx context.Context, at *anchor) error {
	ctx, cancel := context.WithTimeout(ctx, readTimeout)
	defer cancel()
	for _, o := range n.outbox.matching(own.open) {
		if err := n.inquire(ctx, at, o); err != nil {
			return err
		}
	}
	return nil
}

// inquire takes silence for nothing: only peers that say they have no receipt
// let an event expire.
func (n *Node) inquire(ctx context.Context, at *anchor, o own) error {
	if o.Stage == final || o.askedAt >= at.Height {
		return nil
	}
	var denied atomic.Bool
	_, doubt := ask(ctx, n, func(ctx context.Context, peer p2p.PeerID) (struct{}, error) {
		err := receipt.Fetch(ctx, n.Host(), peer, at.Checkpoint, o.event.ID())
		if errors.Is(err, receipt.ErrNone) {
			denied.Store(true)
		}
		return struct{}{}, err
	})
	return n.outbox.update(o.event.ID(), func(o *own) {
		switch {
		case doubt == nil:
			o.Stage, o.Height = final, at.Height
		case denied.Load():
			o.askedAt = at.Height
			if o.open() && time.UnixMilli(at.Time).After(n.expiry(o.event)) {
				o.Stage = expired
				n.log.Warn("an event of ours has expired, and no peer proves that it counted; check, and repeat it if need be", "type", o.event.Type, "cid", o.event.ID())
			}
		}
	})
}

// ownStatus goes on asking about an expired event, as a peer may have held its receipt back.
func (n *Node) ownStatus(ctx context.Context, o own) (wire.EventStatus, error) {
	if at, doubt := n.current(); doubt == nil && o.Stage == expired {
		ctx, cancel := context.WithTimeout(ctx, readTimeout)
		defer cancel()
		if err := n.inquire(ctx, at, o); err != nil {
			return wire.EventStatus{}, err
		}
		if now, found := n.outbox.find(o.event.ID()); found {
			o = now
		}
	}
	status := wire.EventStatus{Status: wire.Dropped, Event: o.Raw}
	switch o.Stage {
	case sending:
		status.Status = wire.Pending
	case final:
		status.Status, status.Height = wire.Final, &o.Height
	case declined:
		status.Reason, status.ReasonCode = new(n.whyDeclined(o.event)), string(codeNotTaken)
	case expired:
		status.Reason, status.ReasonCode = new("its window closed before the final checkpoint, and no peer proves that it counted; check before you repeat it"), string(codeExpired)
	}
	return status, nil
}

func (n *Node) whyDeclined(e *event.Event) string {
	return fmt.Sprintf("no peer takes the event %s, and peers give no reason. One that keeps it could still have it count until %s; "+
		"till then, repeating the very same act sends this event again, so that it counts once", e.ID(), n.expiry(e).UTC().Format(time.RFC3339))
}
