// Package light is a node without blocks or state. It follows the committees'
// final checkpoints from the genesis, and believes of its peers only what they
// prove against the newest.
package light

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"log/slog"
	"sync"
	"sync/atomic"

	lru "github.com/hashicorp/golang-lru/v2"
	"golang.org/x/sync/errgroup"
	"golang.org/x/sync/singleflight"

	"github.com/repute-net/repute/chain/event"
	"github.com/repute-net/repute/chain/finality"
	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/chain/params"
	"github.com/repute-net/repute/node/anonymous"
	"github.com/repute-net/repute/node/signin/proof"
	"github.com/repute-net/repute/p2p"
	"github.com/repute-net/repute/reputation"
	"github.com/repute-net/repute/store"
)

// ErrNoCommittee says why a network can't be followed lightly.
var ErrNoCommittee = errors.New("this network has no founders, so no committee signs checkpoints and a light node would have nothing to check proofs against; run a full node, without --light")

// Config is what a light node is made of. The caller owns Local and Host, and
// closes them after Run has returned.
type Config struct {
	Genesis *params.Genesis
	Key     *identity.PrivateKey
	Local   *store.Local
	// Host must have been made with p2p.Config.Light.
	Host *p2p.Host
	// NoRegister leaves the key unregistered until Register is called.
	NoRegister bool
	// PublishCommitment has the node publish its commitment once it is registered.
	PublishCommitment bool
	Log               *slog.Logger
	// OnWork, if set, hears how the registration's proof of work is going.
	OnWork func(bits int, hashes uint64, solved bool)
}

// Node is a light node with one key. It is safe for concurrent use.
type Node struct {
	config Config
	log    *slog.Logger
	rules  *reputation.Rules
	life   context.Context //nolint:containedctx // a store.Reader takes no context, and its requests must end with the node
	stop   context.CancelFunc

	anonymous *anonymous.Service

	catching singleflight.Group
	handed   *lru.Cache[event.ID, handed]
	account  atomic.Pointer[identity.Account]
	wanted   atomic.Bool

	trees  *trees
	outbox outbox
	// acting keeps own events in order, and a registration from being sent while
	// the owner's wish changes.
	acting       sync.Mutex
	registration atomic.Pointer[event.Event]

	mu      sync.Mutex
	trusted finality.Trusted
	anchor  *anchor // nil until a checkpoint is final
	changed chan struct{}
}

// New reads how far the node had come. Nothing runs until Run.
func New(c Config) (*Node, error) {
	if len(c.Genesis.Founders) == 0 {
		return nil, ErrNoCommittee
	}
	n := &Node{
		config: c, log: cmp.Or(c.Log, slog.New(slog.DiscardHandler)),
		rules: reputation.NewRules(c.Genesis), changed: make(chan struct{}),
	}
	n.handed, _ = lru.New[event.ID, handed](maxHanded) // it fails only for a size below 1
	n.trees = &trees{node: n, turn: make(chan struct{}, 1)}
	n.account.Store(new(n.Key().Account()))
	if err := errors.Join(n.load(), n.loadWish(), n.loadRegistration(), n.outbox.load(c.Local)); err != nil {
		return nil, fmt.Errorf("reading the light node's records: %w", err)
	}
	n.anonymous = n.newAnonymous()
	n.life, n.stop = context.WithCancel(context.Background())
	return n, nil
}

// Run works until ctx ends or a part fails. It never claims presence, as it could
// not see a challenge in time, so there is nothing to give up. A node runs once.
func (n *Node) Run(ctx context.Context) error {
	parts, ctx := errgroup.WithContext(ctx)
	context.AfterFunc(ctx, n.stop)
	for _, run := range []func(context.Context) error{n.config.Host.Run, n.follow, n.keepRegistered, n.keepCommitted, n.keepDelivering} {
		parts.Go(func() error {
			if err := run(ctx); ctx.Err() == nil {
				return err
			}
			return nil
		})
	}
	return parts.Wait()
}

// Genesis returns the node's network.
func (n *Node) Genesis() *params.Genesis { return n.config.Genesis }

// Host returns the node's libp2p host.
func (n *Node) Host() *p2p.Host { return n.config.Host }

// Key returns the key with which the node signs.
func (n *Node) Key() identity.PublicKey { return n.config.Key.Public() }

// Account returns the account of the node's identity as last proved, or the one
// that its key would get by registering.
func (n *Node) Account() identity.Account { return *n.account.Load() }

// Prove signs a sign-in statement with the node's key. Only the owner's explicit
// approval may lead here.
func (n *Node) Prove(statement proof.Statement) (proof.Statement, error) {
	return proof.Sign(n.config.Key, statement)
}
