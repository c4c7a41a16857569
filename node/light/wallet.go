package light

import (
	"context"
	"errors"
	"time"

	"github.com/repute-net/repute/chain"
	"github.com/repute-net/repute/chain/event"
	"github.com/repute-net/repute/chain/mempool"
	"github.com/repute-net/repute/chain/refusal"
	"github.com/repute-net/repute/reputation"
	"github.com/repute-net/repute/reputation/rule"
	"github.com/repute-net/repute/store"
)

// ErrNoLists is what a reader gets that scans the state, or looks for a block.
var ErrNoLists = errors.New("this is a light node, which can prove single records but no list of them; use a full node for this")

// singly refuses a scan without spoiling the answer, so that a reader can do
// without the list.
type singly struct{ store.Reader }

func (singly) Scan(_, _ []byte, _ func(key, value []byte) (bool, error)) error { return ErrNoLists }

// ledgerAt reads the checkpoint's state and scores, as of a time.
func (p *proved) ledgerAt(millis int64) *reputation.Ledger {
	next := &chain.BlockContext{
		Height: p.at.Height + 1, Time: millis, Parent: p.at.Block,
		AncestorTime: func(chain.Hash) (int64, bool, error) { return 0, false, ErrNoLists },
	}
	return reputation.Read(p, &p.node.Genesis().Params, next).Over(singly{p}, p)
}

// View is Ledger for the features' readers. Its table is the checkpoint's scores.
func (n *Node) View(use func(*rule.View) error) error {
	return n.read(func(p *proved) error { return use(p.ledgerAt(p.at.Time).View()) })
}

// Pending is View as of now, and as the node's own events will leave it. It
// knows nothing of what others did since the checkpoint.
func (n *Node) Pending(use func(*rule.View) error) error {
	return n.pending(func(l *reputation.Ledger) error { return use(l.View()) })
}

func (n *Node) pending(use func(*reputation.Ledger) error) error {
	return n.read(func(p *proved) error {
		// An event that this state holds already must not be applied again.
		if err := n.review(n.life, p.at); err != nil {
			return err
		}
		ledger := p.ledgerAt(max(p.at.Time, time.Now().UnixMilli()))
		for _, o := range n.outbox.matching(func(o own) bool { return o.Stage == sending }) {
			if after, err := n.rules.Rehearse(ledger, o.event); err == nil {
				ledger = after
			}
		}
		return use(ledger)
	})
}

// Ready reports whether the node has a checkpoint that answers may rest on.
func (n *Node) Ready() bool {
	_, doubt := n.current()
	return doubt == nil
}

// Sign signs a rule.Statement with the node's key.
func (n *Node) Sign(statement []byte) ([]byte, error) { return n.config.Key.Sign(statement) }

// Act signs a draft with the node's key and, if the rules take it at the
// checkpoint, sees it into the chain. The event is on disk before it leaves.
func (n *Node) Act(ctx context.Context, d event.Draft) (event.ID, error) {
	n.acting.Lock()
	defer n.acting.Unlock()
	e, err := event.Sign(n.Genesis().ID(), n.config.Key, d, time.Now(), event.NewNonce())
	if err != nil {
		return event.ID{}, err
	}
	// A peer keeps an event that it declines, and tries it again as its chain
	// grows. A second signing could count beside it.
	if earlier := n.outbox.matching(func(o own) bool {
		return o.Stage == declined && o.repeats(e.Draft) && time.Now().Before(n.expiry(o.event))
	}); len(earlier) > 0 {
		e = earlier[0].event
		err = n.outbox.update(e.ID(), func(o *own) { o.Stage = sending })
	} else if err = n.admit(e); err == nil {
		err = n.outbox.add(e)
	}
	if err != nil {
		return event.ID{}, err
	}
	at, _ := n.Checkpoint()
	switch pushed := n.push(ctx, e); {
	case pushed == nil:
		err = n.outbox.update(e.ID(), func(o *own) { o.pushedAt = at.Height })
	case refusal.CodeOf(pushed) == codeNotTaken:
		if err = n.outbox.update(e.ID(), func(o *own) { o.Stage = declined }); err == nil {
			err = refusal.New(codeNotTaken, "%s", n.whyDeclined(e))
		}
	} // If no peer answered, the event waits for one.
	return e.ID(), err
}

// admit tries an event on proved records, since peers give no reason. A rule
// that needs more than those is left to the peers.
func (n *Node) admit(e *event.Event) error {
	if _, err := n.rules.Prepare(e); err != nil {
		return err
	}
	return n.pending(func(l *reputation.Ledger) error {
		if len(n.outbox.matching(own.open)) >= maxOpen {
			return refusal.New(mempool.Full, "%d events of this light node are not final yet, which is the limit; try again after the next checkpoint", maxOpen)
		}
		_, err := n.rules.Rehearse(l, e)
		if broken, ok := refusal.As(err); ok {
			return refusal.New(broken.Code, "as of the final block %d, %s", l.View().Block.Height-1, broken.Message)
		}
		if err != nil {
			n.log.Debug("left an event for peers to judge", "type", e.Type, "reason", err)
		}
		return nil
	})
}
