package sim

import (
	"context"
	"errors"
	"fmt"
	"sync/atomic"
	"time"

	"github.com/libp2p/go-libp2p/core/crypto"

	"github.com/repute-net/repute/chain"
	"github.com/repute-net/repute/chain/event"
	"github.com/repute-net/repute/chain/forge"
	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/chain/refusal"
	"github.com/repute-net/repute/node"
	"github.com/repute-net/repute/p2p"
	"github.com/repute-net/repute/reputation"
	"github.com/repute-net/repute/store"
)

// Node is one machine. Its keys, address and storage outlast a restart.
type Node struct {
	// Node is nil while the machine is down.
	*node.Node
	// HashRate is in hashes a second. At first, it finds one block an interval.
	HashRate atomic.Uint64

	network   *Network
	index     int
	key       *identity.PrivateKey
	hostKey   crypto.PrivKey
	disk      *store.Memory
	bootstrap []string

	db     *store.DB
	cancel context.CancelFunc
	done   chan error
}

// Add starts a new node that is told of the given others, at every start.
func (n *Network) Add(bootstrap ...*Node) *Node {
	n.t.Helper()
	hostKey, _, err := crypto.GenerateEd25519Key(nil)
	index := len(n.nodes)
	added := &Node{network: n, index: index, key: forge.Key(index), hostKey: hostKey, disk: store.NewMemory()}
	added.must(err)
	added.HashRate.Store(uint64(max(n.Genesis.Params.InitialDifficulty/n.Genesis.Params.BlockSeconds, 1)))
	for _, other := range bootstrap {
		added.bootstrap = append(added.bootstrap, n.link.Address(other.index))
	}
	n.nodes = append(n.nodes, added)
	added.Start()
	return added
}

func (n *Node) String() string { return fmt.Sprintf("node %d", n.index) }

func (n *Node) must(err error) {
	n.network.t.Helper()
	if err != nil {
		n.network.t.Fatalf("%s: %v", n, err)
	}
}

// Key returns the node's identity, even while it is down.
func (n *Node) Key() identity.PublicKey { return n.key.Public() }

// Start brings up a node that is down, on what it had stored.
func (n *Node) Start() {
	n.network.t.Helper()
	if n.Node != nil {
		n.must(errors.New("it is running already"))
	}
	g, log := n.network.Genesis, n.network.logger(n.index)
	db, err := store.OpenBackend(n.disk, g.ID())
	n.must(err)
	listen, transport := n.network.link.Attach(n.index)
	host, err := p2p.New(p2p.Config{
		Network: g.ID(), HostKey: n.hostKey, Listen: listen, Transport: transport, Bootstrap: n.bootstrap,
		Heartbeat: n.network.heartbeat, Log: log,
	})
	n.must(err)
	started, err := node.New(node.Config{
		Genesis: g, Key: n.key, DB: db, Host: host, ExpectPeers: len(n.bootstrap) > 0, Workers: 1, Log: log,
		HashRate: n.HashRate.Load,
	})
	if err != nil {
		n.must(errors.Join(err, host.Close()))
	}
	ctx, cancel := context.WithCancel(context.Background())
	done := make(chan error, 1)
	n.Node, n.db, n.cancel, n.done = started, db, cancel, done
	go func() { done <- started.Run(ctx) }()
}

// Stop shuts the node down as SIGTERM would.
func (n *Node) Stop() {
	n.network.t.Helper()
	n.halt(n.cancel)
}

// Kill ends the node with no goodbye to the chain. Its connections close, as
// they do when a process dies; partition it first to have it vanish.
func (n *Node) Kill() {
	n.network.t.Helper()
	n.halt(n.Abort)
}

func (n *Node) halt(signal func()) {
	n.network.t.Helper()
	if n.Node == nil {
		n.must(errors.New("it is not running"))
	}
	signal()
	err := errors.Join(<-n.done, n.Host().Close(), n.db.Close())
	n.cancel()
	n.Node = nil
	if err != nil {
		n.network.t.Errorf("%s ended badly: %v", n, err)
	}
}

// Connect dials another node once.
func (n *Node) Connect(other *Node) {
	n.network.t.Helper()
	_, err := n.Host().Connect(n.network.t.Context(), n.network.link.Address(other.index))
	n.must(err)
}

// Identity returns what the node's chain says of a key now, or nil if the key
// is not registered there.
func (n *Node) Identity(key identity.PublicKey) (found *reputation.Identity) {
	n.network.t.Helper()
	err := n.Ledger(func(l *reputation.Ledger, _ chain.Tip) (err error) {
		found, err = l.Identity(key)
		return err
	})
	if refusal.CodeOf(err) == reputation.NotRegistered {
		return nil
	}
	n.must(err)
	return found
}

// SubmitAs signs a draft with a key that runs no node, and hands it to this one.
func (n *Node) SubmitAs(key *identity.PrivateKey, d event.Draft) error {
	e, err := event.Sign(n.network.Genesis.ID(), key, d, time.Now(), event.NewNonce())
	if err != nil {
		return err
	}
	_, err = n.Submit(n.network.t.Context(), e.Bytes())
	return err
}
