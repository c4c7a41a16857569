// Package node wires a chain, its rules, a miner and one identity to a libp2p
// host. It knows nothing of files, flags or HTTP, so the same node runs in the
// real program and in simulations.
package node

import (
	"log/slog"
	"sync"
	"sync/atomic"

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
	"github.com/repute-net/repute/node/juror"
	"github.com/repute-net/repute/node/leaves"
	"github.com/repute-net/repute/node/logkeeper"
	"github.com/repute-net/repute/node/member"
	"github.com/repute-net/repute/node/signatures"
	"github.com/repute-net/repute/node/snapshot"
	"github.com/repute-net/repute/node/standing"
	"github.com/repute-net/repute/p2p"
	"github.com/repute-net/repute/pow"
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
	// HashRate, if not nil, replaces the miner's share of a core with a
	// number of hashes a second, which suits virtual time.
	HashRate func() uint64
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

// Syncer returns what keeps the node's chain level with its peers'.
func (n *Node) Syncer() *chainsync.Syncer { return n.syncer }

// Directory returns the node's view of the records in the DHT.
func (n *Node) Directory() *directory.Directory { return n.directory }

// Standing returns what the node knows of its peers' identities and trust.
func (n *Node) Standing() *standing.Standing { return n.standing }
