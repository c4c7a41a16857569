package node

import (
	"fmt"
	"log/slog"
	"runtime"

	"github.com/repute-net/repute/chain"
	"github.com/repute-net/repute/chain/mempool"
	"github.com/repute-net/repute/chain/miner"
	"github.com/repute-net/repute/challenge"
	"github.com/repute-net/repute/node/bundle"
	"github.com/repute-net/repute/node/chainsync"
	"github.com/repute-net/repute/node/directory"
	"github.com/repute-net/repute/node/join"
	"github.com/repute-net/repute/node/leaves"
	"github.com/repute-net/repute/node/light/receipt"
	"github.com/repute-net/repute/node/logkeeper"
	"github.com/repute-net/repute/node/standing"
	"github.com/repute-net/repute/pow"
	"github.com/repute-net/repute/reputation"
)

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
	for _, open := range []func() error{n.openChain, n.openIdentity, n.openServices} {
		if err := open(); err != nil {
			return nil, err
		}
	}
	n.work = pow.NewPool(c.Workers)
	if err := n.openWorkers(); err != nil {
		n.work.Close()
		return nil, err
	}
	return n, nil
}

// openChain opens the chain, and the parts that follow it and serve it to peers.
func (n *Node) openChain() (err error) {
	c := n.config
	if n.chain, err = chain.Open(c.DB, c.Genesis, reputation.NewRules(c.Genesis), c.Log); err != nil {
		return fmt.Errorf("opening the chain: %w", err)
	}
	if err := n.outdated(); err != nil {
		return err
	}
	n.warnOfNewerRules()
	n.prover = bundle.New(n.chain)
	n.prover.Serve(c.Host)
	n.leaves = leaves.New(n.chain, n.prover)
	n.leaves.Serve(c.Host)
	n.pool = mempool.New(n.chain, mempool.DefaultLimits(), c.Log)
	if n.syncer, err = chainsync.New(c.Host, n.chain, n.pool, c.Log); err != nil {
		return err
	}
	if err := n.openFinalizer(); err != nil {
		return err
	}
	n.snapshots = n.newSnapshots()
	n.signatures = n.newSignatures()
	join.Serve(c.Host, c.Genesis)
	receipt.Serve(c.Host, n.chain)
	n.company, err = newCompany(c)
	return err
}

// openIdentity opens the parts that register the node's key and send its events.
func (n *Node) openIdentity() (err error) {
	if n.outbox, err = openOutbox(n); err != nil {
		return err
	}
	if n.registrar, err = newRegistrar(n); err != nil {
		return err
	}
	if err := n.switchKey(); err != nil {
		n.log.Error("could not record the change of key", "error", err)
	}
	return nil
}

// openServices opens the parts that deal with peers in the identity's name.
func (n *Node) openServices() (err error) {
	c := n.config
	n.standing = standing.New(n, c.Anonymous, c.Log)
	n.honeypots = n.newHoneypots()
	n.syncer.Overhear(n.honeypots.Hear)
	if n.directory, err = directory.Open(n, c.DB.Local(), c.Log); err != nil {
		return err
	}
	if err := n.openBlobs(); err != nil {
		return err
	}
	n.anonymous = n.newAnonymous()
	if n.logKeeper, err = logkeeper.Open(n.chain, c.Host, c.DB.Local(), c.Log); err != nil {
		return err
	}
	return n.openIssuer()
}

// openWorkers opens the parts that share the proof-of-work pool.
func (n *Node) openWorkers() (err error) {
	c := n.config
	n.juror = n.newJuror()
	n.agent, err = challenge.New(challenge.Config{
		Self: n.Key, Owner: n.keys.first.Account(), Chain: n.chain, Pool: n.pool, Work: n.work, Local: c.DB.Local(),
		Send: n.outbox.send, Ready: n.Ready, Log: c.Log,
		// What the owner asked for before a restart goes ahead of new challenges.
		InTouch: func() bool { return n.InTouch() && n.outbox.reviewed.Load() },
	})
	if err != nil {
		return err
	}
	n.miner = miner.New(miner.Config{
		Chain: n.chain, Pool: n.pool, Work: n.work,
		Allowed: n.mayMine(), Found: n.announce, HashRate: c.HashRate, Log: c.Log,
	})
	return n.findSelf()
}
