// Package member is a node's part in choosing the committee. It keeps the
// node's BLS secret, publishes the key, and sends a ticket to each draw. Voting
// is the finalizer's.
package member

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"sync"

	"github.com/repute-net/repute/chain"
	"github.com/repute-net/repute/chain/event"
	"github.com/repute-net/repute/chain/finality"
	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/chain/params"
	"github.com/repute-net/repute/chain/refusal"
	"github.com/repute-net/repute/reputation/committee"
	"github.com/repute-net/repute/reputation/rule"
	"github.com/repute-net/repute/store"
)

// These are local records, so backups hold them.
const (
	secretKey = "committee/secret"
	wishKey   = "committee/wish"
)

// What the owner may have said about serving.
const (
	optsIn  = "in"
	optsOut = "out"
)

// Node is what a Member needs of its node.
type Node interface {
	Genesis() *params.Genesis
	Chain() *chain.Chain
	Key() identity.PublicKey
	Pending(func(*rule.View) error) error
	Act(context.Context, event.Draft) (event.ID, error)
}

// Config is what a Member is made of.
type Config struct {
	Node  Node
	Local *store.Local
	// FirstKey returns the key that an account began with, or nil if the node does not hold it.
	FirstKey func(identity.Account) *identity.PrivateKey
	// Current reports whether the node has the network's chain, and its own
	// earlier events are pending again.
	Current func() bool
	// Unasked lets a founder's node publish its key without Join.
	Unasked bool
	Log     *slog.Logger
}

// Member acts for one node. It is safe for concurrent use.
type Member struct {
	config Config
	node   Node
	// sending keeps the owner and Run from doing one thing twice.
	sending sync.Mutex

	creating sync.Mutex
	key      *finality.SecretKey
}

// New returns a member that does nothing unasked until Run.
func New(c Config) *Member { return &Member{config: c, node: c.Node} }

// Key returns the node's BLS secret, which is stored before it is first used.
// It is random, and not derived from the identity's key, so that two nodes of
// one identity never vote with the same key.
func (m *Member) Key() (*finality.SecretKey, error) {
	m.creating.Lock()
	defer m.creating.Unlock()
	if m.key != nil {
		return m.key, nil
	}
	raw, err := m.config.Local.Get([]byte(secretKey))
	if err != nil {
		return nil, err
	}
	if len(raw) == 0 {
		raw = finality.GenerateKey().Bytes()
		if err := m.config.Local.Put([]byte(secretKey), raw); err != nil {
			return nil, fmt.Errorf("storing the committee key: %w", err)
		}
	}
	key, err := finality.ParseSecretKey(raw)
	if err != nil {
		return nil, errors.New("the stored committee key is damaged; restore a backup")
	}
	m.key = key
	return key, nil
}

// Join has the node serve in place of any other of its identity. It returns the
// event that publishes its key, or no ID if that is published already.
func (m *Member) Join(ctx context.Context) (event.ID, error) {
	m.sending.Lock()
	defer m.sending.Unlock()
	id, err := m.enrol(ctx)
	if err != nil && refusal.CodeOf(err) != committee.AlreadyActed {
		return id, err
	}
	return id, m.config.Local.Put([]byte(wishKey), []byte(optsIn))
}

// Leave takes the identity out of later draws, and returns the event that says
// so, if one is needed. A seat that it holds stays, and the node votes on.
func (m *Member) Leave(ctx context.Context) (event.ID, error) {
	m.sending.Lock()
	defer m.sending.Unlock()
	var enrolled bool
	if err := m.node.Pending(func(v *rule.View) error {
		self, err := m.self(v)
		if err != nil {
			return err
		}
		e, found, err := committee.EnrolmentOf(v, self.Account)
		enrolled = found && !e.Left
		return err
	}); err != nil {
		return event.ID{}, err
	}
	if err := m.config.Local.Put([]byte(wishKey), []byte(optsOut)); err != nil || !enrolled {
		return event.ID{}, err
	}
	return m.node.Act(ctx, committee.LeaveDraft())
}

func (m *Member) self(v *rule.View) (*rule.Holder, error) {
	if _, err := committee.TermOf(v); err != nil {
		return nil, err
	}
	return v.Resolve(m.node.Key())
}

func (m *Member) enrol(ctx context.Context) (event.ID, error) {
	var own identity.Account
	var genesisKey *identity.PrivateKey
	if err := m.node.Pending(func(v *rule.View) error {
		self, err := m.self(v)
		if err != nil {
			return err
		}
		own = self.Account
		awaited, err := committee.AwaitsBinding(v, own)
		if awaited {
			genesisKey = m.config.FirstKey(own)
		}
		return err
	}); err != nil {
		return event.ID{}, err
	}
	key, err := m.Key()
	if err != nil {
		return event.ID{}, err
	}
	draft, err := committee.KeyDraft(m.node.Genesis().ID(), own, key, genesisKey)
	if err != nil {
		return event.ID{}, err
	}
	id, err := m.node.Act(ctx, draft)
	if err == nil {
		m.config.Log.Info("published this node's committee key; `repute committee leave` opts out")
	}
	return id, err
}
