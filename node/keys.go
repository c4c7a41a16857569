package node

import (
	"fmt"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/repute-net/repute/chain"
	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/chain/refusal"
	"github.com/repute-net/repute/reputation"
)

// KeyStore keeps a node's keys across restarts. What a method has done when it
// returns nil survives a loss of power.
type KeyStore interface {
	// Keys lists what was kept, oldest first.
	Keys() []*identity.PrivateKey
	// Keep adds a key, unless it is kept already.
	Keep(*identity.PrivateKey) error
	// Use makes a kept key the one that the next start is given.
	Use(*identity.PrivateKey) error
	// Note records the account in which a key has a role. It may run beside the others.
	Note(identity.PublicKey, identity.Account) error
}

// lineage is the key that a node began with, and every successor made for it.
// The chain decides which of them is in use.
type lineage struct {
	store KeyStore
	// first names the node's local records, so that they outlast a change of key.
	first identity.PublicKey
	inUse atomic.Pointer[identity.PrivateKey]

	mu    sync.Mutex
	keys  []*identity.PrivateKey // oldest first
	saved *identity.PrivateKey   // what the next start would be given
}

func newLineage(c Config) *lineage {
	l := &lineage{store: c.Keys, saved: c.Key}
	if l.store != nil {
		l.keys = l.store.Keys()
	}
	if l.place(c.Key.Public()) < 0 {
		l.keys = []*identity.PrivateKey{c.Key}
	}
	l.first = l.keys[0].Public()
	l.inUse.Store(c.Key)
	return l
}

func (l *lineage) place(key identity.PublicKey) int {
	return slices.IndexFunc(l.keys, func(k *identity.PrivateKey) bool { return k.Public() == key })
}

// private returns nil for a key of another lineage.
func (l *lineage) private(key identity.PublicKey) *identity.PrivateKey {
	l.mu.Lock()
	defer l.mu.Unlock()
	if at := l.place(key); at >= 0 {
		return l.keys[at]
	}
	return nil
}

// signer returns the key in use.
func (n *Node) signer() *identity.PrivateKey { return n.keys.inUse.Load() }

// NextKey returns the successor of the node's key, which is stored before it is
// returned. Asking again gives the same key until a block gives that one a role.
// The node starts to use it when a block makes it an identity's main key. It
// carries the secret in use.
func (n *Node) NextKey(t identity.KeyType) (*identity.PrivateKey, error) {
	secret, err := n.Commitment().Secret()
	if err != nil {
		return nil, err
	}
	l := n.keys
	l.mu.Lock()
	defer l.mu.Unlock()
	for _, key := range l.keys[l.place(n.Key())+1:] {
		if key.Public().Type() != t || key.Secret() != secret {
			continue
		}
		if known, err := n.identityOf(key.Public()); err != nil {
			return nil, err
		} else if known == nil {
			return key, nil
		}
	}
	next, err := identity.Generate(t)
	if err != nil {
		return nil, err
	}
	next = next.Carrying(secret)
	if l.store != nil {
		for _, key := range []*identity.PrivateKey{n.signer(), next} {
			if err := l.store.Keep(key); err != nil {
				return nil, fmt.Errorf("storing the next key: %w", err)
			}
		}
	}
	l.keys = append(l.keys, next)
	return next, nil
}

// identityOf returns nil for a key that no block has given a role.
func (n *Node) identityOf(key identity.PublicKey) (found *reputation.Identity, err error) {
	err = n.Ledger(func(l *reputation.Ledger, _ chain.Tip) (err error) {
		found, err = l.Identity(key)
		return err
	})
	if refusal.CodeOf(err) == reputation.NotRegistered {
		return nil, nil
	}
	return found, err
}

// rightfulKey returns the place of the key to use. The newest key that has a
// role decides the identity, whose main key is preferred if the node holds it.
func (n *Node) rightfulKey() (place int, err error) {
	for at, key := range slices.Backward(n.keys.keys) {
		known, err := n.identityOf(key.Public())
		if err != nil {
			return 0, err
		}
		if known == nil {
			continue
		}
		if main := n.keys.place(known.Key); main >= 0 {
			return main, nil
		}
		return at, nil
	}
	return 0, nil
}

// switchKey takes up the rightful key. If the store fails, the node uses that
// key all the same, since it was kept before, and the next call tries again.
func (n *Node) switchKey() error {
	l := n.keys
	l.mu.Lock()
	defer l.mu.Unlock()
	if len(l.keys) == 1 {
		return nil
	}
	to, err := n.rightfulKey()
	if err != nil {
		return err
	}
	from := l.place(n.Key())
	if to < from && !n.Ready() {
		to = from // old blocks don't know the present key yet
	}
	key := l.keys[to]
	if l.store != nil && key.Public() != l.saved.Public() {
		if err = l.store.Use(key); err == nil {
			l.saved = key
		}
	}
	l.inUse.Store(key)
	if to > from {
		n.log.Info("switched to the new main key; back it up with `repute key export`", "did", key.Public())
	} else if to < from {
		n.log.Warn("switched back to an earlier key, as the chain no longer holds the change of key", "did", key.Public())
	}
	return err
}
