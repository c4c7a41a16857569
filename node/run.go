package node

import (
	"cmp"
	"context"
	"sync"

	"golang.org/x/sync/errgroup"

	"github.com/repute-net/repute/chain"
	"github.com/repute-net/repute/chain/params"
	"github.com/repute-net/repute/reputation"
)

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
	for _, run := range n.duties() {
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

// duties are what the node does until it is told to stop. They end before its goodbye.
func (n *Node) duties() []func(context.Context) {
	return []func(context.Context){
		n.agent.Run, n.registrar.run, n.outbox.run, n.followSelf, n.recordBalance,
		n.directory.Run, n.standing.Run, n.honeypots.Run, n.blobs.Run, n.anonymous.Run,
		n.issuer.Run, n.keepMembership, n.prune, n.juror.Run, n.finalizer.Run,
		n.member.Run, n.Commitment().Run, n.logKeeper.Run, n.signatures.Run,
	}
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
