// Package node wires a chain, its rules, a miner and one identity to a libp2p
// host. It knows nothing of files, flags or HTTP, so the same node runs in the
// real program and in simulations.
package node

import (
	"cmp"
	"context"
	"fmt"
	"log/slog"
	"runtime"
	"sync"
	"sync/atomic"

	"golang.org/x/sync/errgroup"

	"github.com/repute-net/repute/chain"
	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/chain/mempool"
	"github.com/repute-net/repute/chain/miner"
	"github.com/repute-net/repute/chain/params"
	"github.com/repute-net/repute/challenge"
	"github.com/repute-net/repute/node/anonymous"
	"github.com/repute-net/repute/node/blobs"
	"github.com/repute-net/repute/node/bundle"
	"github.com/repute-net/repute/node/chainsync"
	"github.com/repute-net/repute/node/directory"
	"github.com/repute-net/repute/node/finalizer"
	"github.com/repute-net/repute/node/honeypot"
	"github.com/repute-net/repute/node/issuer"
	"github.com/repute-net/repute/node/join"
	"github.com/repute-net/repute/node/juror"
	"github.com/repute-net/repute/node/leaves"
	"github.com/repute-net/repute/node/light/receipt"
	"github.com/repute-net/repute/node/logkeeper"
	"github.com/repute-net/repute/node/member"
	"github.com/repute-net/repute/node/signatures"
	"github.com/repute-net/repute/node/snapshot"
	"github.com/repute-net/repute/node/standing"
	"github.com/repute-net/repute/p2p"
	"github.com/repute-net/repute/pow"
	"github.com/repute-net/repute/reputation"
	"github.com/repute-net/repute/store"
)

// Config is what a node is made of. The caller owns DB and Host, and closes
// them after Run has returned.
type Config struct {
	Genesis *params.Genesis
	// Key is the key to start with. Node.Key is the one in use.
	Key *identity.PrivateKey
	// Keys stores the successors of Key. If it is nil they live in memory only.
	Keys KeyStore
	DB   *store.DB
	Host *p2p.Host
	// NoRegister leaves the key unregistered until Register is called.
	NoRegister bool
	// NoMine leaves mining to others, except when Mine is called.
	NoMine bool
	// NoCommittee leaves a founder's committee key unpublished until Member().Join is called.
	NoCommittee bool
	// PublishCommitment has the node publish its commitment once it is registered.
	PublishCommitment bool
	// Archive keeps every block, where other nodes prune the old ones.
	Archive bool
	// Anonymous keeps the node from proving its identity to peers.
	Anonymous bool
	// NoHoneypots sends honeypot challenges only when the owner asks.
	NoHoneypots bool
	// ExpectPeers says that the host was given peers to dial, so the node
	// waits a little for their chain before it builds on its own.
	ExpectPeers bool
	// SelfSufficient says that the node is its whole network, whoever visits.
	SelfSufficient bool
	// HashRate, if not 0, replaces the miner's share of a core with a fixed
	// number of hashes a second, which suits virtual time.
	HashRate uint64
	// Workers is the size of the proof-of-work pool; 0 means every core.
	Workers int
	Log     *slog.Logger
	// OnRegistration hears how the registration's proof of work is going.
	OnRegistration func(Progress)
}

// Node is one peer with one identity.
type Node struct {
	config     Config
	log        *slog.Logger
	chain      *chain.Chain
	pool       *mempool.Pool
	work       *pow.Pool
	miner      *miner.Miner
	syncer     *chainsync.Syncer
	outbox     *outbox
	agent      *challenge.Agent
	company    *company
	registrar  *registrar
	directory  *directory.Directory
	standing   *standing.Standing
	honeypots  *honeypot.Trap
	blobs      *blobs.Blobs
	anonymous  *anonymous.Service
	prover     *bundle.Prover
	leaves     *leaves.Keeper
	juror      *juror.Juror
	member     *member.Member
	issuer     *issuer.Office
	logKeeper  *logkeeper.Keeper
	finalizer  *finalizer.Finalizer
	snapshots  *snapshot.Service
	signatures *signatures.Keeper
	keys       *lineage
	self       atomic.Pointer[self]

	running atomic.Bool
	found   chan *chain.Block
	aborted chan struct{}
	abort   sync.Once
}

// New opens the chain and joins the parts. Nothing runs until Run.
func New(c Config) (*Node, error) {
	if c.Log == nil {
		c.Log = slog.New(slog.DiscardHandler)
	}
	if c.Workers == 0 {
		c.Workers = runtime.GOMAXPROCS(0)
	}
	n := &Node{config: c, log: c.Log, found: make(chan *chain.Block, 16), aborted: make(chan struct{})}
	n.keys = newLineage(c)
	n.member = n.newMember()
	var err error
	if n.chain, err = chain.Open(c.DB, c.Genesis, reputation.NewRules(c.Genesis), c.Log); err != nil {
		return nil, fmt.Errorf("opening the chain: %w", err)
	}
	if err := n.outdated(); err != nil {
		return nil, err
	}
	n.warnOfNewerRules()
	n.prover = bundle.New(n.chain)
	n.prover.Serve(c.Host)
	n.leaves = leaves.New(n.chain, n.prover)
	n.leaves.Serve(c.Host)
	n.pool = mempool.New(n.chain, mempool.DefaultLimits(), c.Log)
	if n.syncer, err = chainsync.New(c.Host, n.chain, n.pool, c.Log); err != nil {
		return nil, err
	}
	if err := n.openFinalizer(); err != nil {
		return nil, err
	}
	n.snapshots = n.newSnapshots()
	n.signatures = n.newSignatures()
	join.Serve(c.Host, c.Genesis)
	receipt.Serve(c.Host, n.chain)
	if n.company, err = newCompany(c); err != nil {
		return nil, err
	}
	if n.outbox, err = openOutbox(n); err != nil {
		return nil, err
	}
	if n.registrar, err = newRegistrar(n); err != nil {
		return nil, err
	}
	if err := n.switchKey(); err != nil {
		n.log.Error("could not record the change of key", "error", err)
	}
	n.standing = standing.New(n, c.Anonymous, c.Log)
	n.honeypots = n.newHoneypots()
	n.syncer.Overhear(n.honeypots.Hear)
	if n.directory, err = directory.Open(n, c.DB.Local(), c.Log); err != nil {
		return nil, err
	}
	if err := n.openBlobs(); err != nil {
		return nil, err
	}
	n.anonymous = n.newAnonymous()
	if n.logKeeper, err = logkeeper.Open(n.chain, c.Host, c.DB.Local(), c.Log); err != nil {
		return nil, err
	}
	if err := n.openIssuer(); err != nil {
		return nil, err
	}
	n.work = pow.NewPool(c.Workers)
	n.juror = n.newJuror()
	n.agent, err = challenge.New(challenge.Config{
		Self: n.Key, Owner: n.keys.first.Account(), Chain: n.chain, Pool: n.pool, Work: n.work, Local: c.DB.Local(),
		Send: n.outbox.send, Ready: n.Ready, Log: c.Log,
		// What the owner asked for before a restart goes ahead of new challenges.
		InTouch: func() bool { return n.InTouch() && n.outbox.reviewed.Load() },
	})
	if err != nil {
		n.work.Close()
		return nil, err
	}
	n.miner = miner.New(miner.Config{
		Chain: n.chain, Pool: n.pool, Work: n.work,
		Allowed: n.mayMine(), Found: n.announce, HashRate: c.HashRate, Log: c.Log,
	})
	if err := n.findSelf(); err != nil {
		n.work.Close()
		return nil, err
	}
	return n, nil
}

// Run works until ctx ends, then gives up presence and returns. It returns
// early, with the cause, if a part fails or the next block needs newer rules. A
// node runs once.
func (n *Node) Run(ctx context.Context) error {
	defer n.work.Close()

	// The services outlive ctx, because the goodbye needs them.
	base, stopServices := context.WithCancel(context.WithoutCancel(ctx))
	defer stopServices()
	services, alive := errgroup.WithContext(base)
	for _, run := range []func(context.Context) error{
		n.config.Host.Run, n.pool.Run, n.syncer.Run, n.snapshots.Run, n.miner.Run, n.company.run, n.announceFound,
		reputation.NewTableKeeper(n.chain, n.log).Run,
	} {
		services.Go(func() error {
			if err := run(alive); alive.Err() == nil {
				return err
			}
			return nil
		})
	}
	services.Go(func() error {
		select {
		case <-n.aborted:
			stopServices()
		case <-n.config.DB.Failed():
			return n.config.DB.Err()
		case <-alive.Done():
		}
		return nil
	})
	context.AfterFunc(alive, n.prover.Close)
	context.AfterFunc(alive, n.leaves.Close)
	n.running.Store(true)
	defer n.running.Store(false)

	acting, stopActing := context.WithCancel(alive)
	defer stopActing()
	defer context.AfterFunc(ctx, stopActing)()
	var duties sync.WaitGroup
	for _, run := range []func(context.Context){n.agent.Run, n.registrar.run, n.outbox.run, n.followSelf, n.recordBalance, n.directory.Run, n.standing.Run, n.honeypots.Run, n.blobs.Run, n.anonymous.Run, n.issuer.Run, n.keepMembership, n.prune, n.juror.Run, n.finalizer.Run, n.member.Run, n.Commitment().Run, n.logKeeper.Run, n.signatures.Run} {
		duties.Go(func() { run(acting) })
	}
	outdated := n.awaitNewerRules(acting)
	stopActing()
	duties.Wait()

	if alive.Err() == nil {
		n.leave(alive)
	}
	stopServices()
	return cmp.Or(services.Wait(), outdated)
}

// Abort makes Run return with no goodbye, as a crash would.
func (n *Node) Abort() { n.abort.Do(func() { close(n.aborted) }) }

// mayMine returns the gate for background mining. On the open network a lone
// node mines only to confirm events, so that a forgotten one never builds a
// chain that outweighs a real network's.
func (n *Node) mayMine() func() bool {
	open := n.config.Genesis.ID() == params.Open().ID()
	return func() bool {
		if n.config.NoMine || !n.Ready() {
			return false
		}
		return !open || n.company.connected() || n.pool.Len() > 0
	}
}

// announce keeps the miner from waiting on the network. If the queue is full,
// peers learn of the block from its child or by comparing heads.
func (n *Node) announce(block *chain.Block) {
	select {
	case n.found <- block:
	default:
	}
}

func (n *Node) announceFound(ctx context.Context) error {
	for {
		select {
		case <-ctx.Done():
			return nil
		case block := <-n.found:
			n.syncer.AnnounceBlock(ctx, block)
		}
	}
}

// Genesis returns the node's network.
func (n *Node) Genesis() *params.Genesis { return n.config.Genesis }

// Key returns the key with which the node signs now. It need not be its
// identity's main key, and it changes with a rotation or a recovery.
func (n *Node) Key() identity.PublicKey { return n.signer().Public() }

// Host returns the node's libp2p host.
func (n *Node) Host() *p2p.Host { return n.config.Host }

// Chain returns the node's chain.
func (n *Node) Chain() *chain.Chain { return n.chain }

// Pool returns the node's pending events.
func (n *Node) Pool() *mempool.Pool { return n.pool }

// Miner returns the node's miner.
func (n *Node) Miner() *miner.Miner { return n.miner }

// Syncer returns what keeps the node's chain level with its peers'.
func (n *Node) Syncer() *chainsync.Syncer { return n.syncer }

// Directory returns the node's view of the records in the DHT.
func (n *Node) Directory() *directory.Directory { return n.directory }

// Standing returns what the node knows of its peers' identities and trust.
func (n *Node) Standing() *standing.Standing { return n.standing }
