package node

import (
	"context"
	"errors"
	"time"

	"github.com/repute-net/repute/chain"
	"github.com/repute-net/repute/chain/event"
	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/chain/mempool"
	"github.com/repute-net/repute/chain/refusal"
	"github.com/repute-net/repute/challenge"
	"github.com/repute-net/repute/reputation"
	"github.com/repute-net/repute/reputation/rule"
	"github.com/repute-net/repute/store"
)

// Why a node declines what its owner asks.
var (
	ErrRegistered    = errors.New("this node's key is registered already")
	ErrRegistering   = errors.New("a registration is in progress")
	ErrUnregistered  = errors.New("this node's key is not registered; register it first")
	ErrNothingToMine = errors.New("the mempool is empty, so there is nothing to mine")
)

// Ready reports whether the node is running and knows of no better chain.
func (n *Node) Ready() bool {
	return n.running.Load() && !n.company.awaited() && !n.syncer.Behind()
}

// InTouch is false while a node that belongs with others has no peer. A node
// that has always been alone is its whole network, and so in touch with it.
func (n *Node) InTouch() bool {
	return n.config.SelfSufficient || n.company.connected() || !n.company.expected.Load()
}

// Ledger reads the confirmed state as of now.
func (n *Node) Ledger(read func(*reputation.Ledger, chain.Tip) error) error {
	view := n.chain.View()
	defer view.Close()
	return read(reputation.Read(view.State(), &n.config.Genesis.Params, view.Next(time.Now())), view.Head())
}

// pending reads the state as it will be once the pending events are mined.
func (n *Node) pending(read func(*reputation.Ledger, *chain.BlockContext) error) error {
	return n.pool.Read(func(state store.Reader, next *chain.BlockContext) error {
		return read(reputation.Read(state, &n.config.Genesis.Params, next), next)
	})
}

// knowsUs reports whether a ledger holds the node's key.
func (n *Node) knowsUs(l *reputation.Ledger) (bool, error) {
	_, err := l.Identity(n.Key())
	if refusal.CodeOf(err) == reputation.NotRegistered {
		return false, nil
	}
	return err == nil, err
}

func (n *Node) registered() (known bool, err error) {
	err = n.Ledger(func(l *reputation.Ledger, _ chain.Tip) error {
		known, err = n.knowsUs(l)
		return err
	})
	return known, err
}

// Register starts registering the node's key in the background.
func (n *Node) Register() error {
	if known, err := n.registered(); err != nil {
		return err
	} else if known {
		return ErrRegistered
	}
	return n.registrar.request()
}

// Mine mines at full speed until the next block.
func (n *Node) Mine() error {
	if n.pool.Len() == 0 {
		return ErrNothingToMine
	}
	return n.miner.Rush()
}

// Challenge challenges an identity. What is wrong with the target is said
// before what is wrong with this node.
func (n *Node) Challenge(ctx context.Context, target identity.PublicKey) (event.ID, error) {
	err := n.pending(func(l *reputation.Ledger, _ *chain.BlockContext) error {
		if target == n.Key() {
			return nil // the rules have the words for this
		}
		if _, err := l.Identity(target); err != nil {
			return err
		}
		known, err := n.knowsUs(l)
		if err == nil && !known {
			return ErrUnregistered
		}
		return err
	})
	if err != nil {
		return event.ID{}, err
	}
	return n.agent.Issue(ctx, target)
}

// View is Ledger for the features' readers.
func (n *Node) View(read func(*rule.View) error) error {
	return n.Ledger(func(l *reputation.Ledger, _ chain.Tip) error { return read(l.View()) })
}

// Pending is View as it will be once the pending events are mined.
func (n *Node) Pending(read func(*rule.View) error) error {
	return n.pending(func(l *reputation.Ledger, _ *chain.BlockContext) error { return read(l.View()) })
}

// Act signs a draft with the node's key and, if the rules take it, sees it into
// the chain.
func (n *Node) Act(ctx context.Context, d event.Draft) (event.ID, error) {
	return n.outbox.send(ctx, d)
}

// Sign signs a rule.Statement with the node's key.
func (n *Node) Sign(statement []byte) ([]byte, error) { return n.signer().Sign(statement) }

// Submit takes a signed event in canonical form, and passes it to the network.
// Submitting one that is pending already succeeds and does nothing.
func (n *Node) Submit(ctx context.Context, canonical []byte) (event.ID, error) {
	checked, err := n.chain.Check(canonical)
	if err != nil {
		return event.ID{}, err
	}
	n.honeypots.Hear(checked.Event)
	view := n.chain.View()
	height, used, err := view.NonceUsed(checked.From, checked.Nonce)
	view.Close()
	if err != nil {
		return event.ID{}, err
	}
	if used {
		return event.ID{}, refusal.New(chain.Replayed, "block %d already holds the event of %s with this nonce", height, checked.From)
	}
	return checked.ID(), n.offer(ctx, checked)
}

func (n *Node) offer(ctx context.Context, checked *chain.Checked) error {
	err := n.pool.Add(checked)
	if errors.Is(err, mempool.ErrKnown) {
		return nil
	}
	if err == nil {
		n.syncer.Broadcast(ctx, checked)
	}
	return err
}

// Issued lists the node's latest challenges to others, oldest first.
func (n *Node) Issued() []challenge.Record { return n.agent.Issued() }

// Notices lists what has happened to challenges of this node since a cursor,
// and returns the next cursor.
func (n *Node) Notices(since uint64) ([]challenge.Notice, uint64) { return n.agent.Notices(since) }
