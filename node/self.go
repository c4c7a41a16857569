package node

import (
	"context"
	"errors"

	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/node/history"
	"github.com/repute-net/repute/node/internal/wake"
	"github.com/repute-net/repute/reputation"
	"github.com/repute-net/repute/reputation/rule"
)

// self is the identity for which the node acts. It changes when the node's key
// becomes a device of another, or a recovered main key.
type self struct {
	key     identity.PublicKey
	account identity.Account
	role    rule.Role
	history *history.History
}

// Self returns the node's identity in the confirmed state, with the role of the
// node's key, or nil if that key has none.
func (n *Node) Self() (*reputation.Identity, error) { return n.identityOf(n.Key()) }

// Account returns the account of the node's identity, or the one that its key
// would get by registering.
func (n *Node) Account() identity.Account { return n.self.Load().account }

// followSelf keeps the node's key and identity as the chain has them.
func (n *Node) followSelf(ctx context.Context) {
	last := new(alarm)
	// Becoming ready needs no block.
	for range wake.EachHead(ctx, n.chain.Changed, n.config.Genesis.Params.BlockInterval()) {
		if err := n.switchKey(); err != nil {
			n.log.Error("could not record the change of key", "error", err)
		}
		if err := errors.Join(n.findSelf(), n.soundAlarm(last)); err != nil {
			n.log.Error("could not read this node's identity", "error", err)
		}
	}
}

func (n *Node) findSelf() error {
	key := n.Key()
	found, err := n.identityOf(key)
	if err != nil {
		return err
	}
	now, before := self{key: key, account: key.Account()}, n.self.Load()
	if found != nil {
		now.account, now.role = found.Account, found.Role
	}
	if before != nil && now.role == rule.Frozen && n.switchDue() {
		return nil // a block came since switchKey looked, and the next round takes it up
	}
	if before != nil && before.account == now.account {
		now.history = before.history
	} else if now.history, err = history.Open(n.config.DB.Local(), now.account); err != nil {
		return err
	}
	n.miner.SetAccount(now.account)
	n.self.Store(&now)
	if before != nil && *before == now {
		return nil
	}
	n.announceRole(now)
	if n.keys.store != nil {
		if err := n.keys.store.Note(key, now.account); err != nil {
			n.log.Warn("could not note the identity's account, so `repute key show` may give other words", "error", err)
		}
	}
	return nil
}

// switchDue reports whether the chain has given a later key of the node a role.
func (n *Node) switchDue() bool {
	n.keys.mu.Lock()
	defer n.keys.mu.Unlock()
	to, err := n.rightfulKey()
	return err == nil && to > n.keys.place(n.Key())
}

func (n *Node) announceRole(s self) {
	words := s.account.Words().String()
	switch s.role {
	case rule.Active:
		n.log.Info("this node is an active device", "identity", words)
	case rule.Headless:
		n.log.Info("this node is a headless device: it keeps presence and answers challenges, and nothing else", "identity", words)
	case rule.Frozen:
		n.log.Error("THIS NODE'S KEY IS FROZEN: it was replaced or removed, so the node no longer acts for its identity, and only follows and serves the chain. See `repute doctor`", "identity", words)
	}
}
