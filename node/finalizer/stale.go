package finalizer

import (
	"fmt"
	"time"
)

// A committee at work keeps the final block a little over two epochs behind the
// head at most. The clock is given more room, since blocks come by chance.
const (
	staleEpochs        = 4
	staleEpochsByClock = 8
)

// Stale reports whether the network should have a newer final checkpoint than
// this node has.
func (f *Finalizer) Stale() bool {
	final := f.config.Chain.Final().Header
	head, p := f.config.Chain.Head().Header, &f.genesis.Params
	age := (time.Now().UnixMilli() - final.Time) / 1000
	return f.Enabled() && (final.Height == 0 || head.Height > final.Height+staleEpochs*f.epochBlocks() ||
		age > staleEpochsByClock*p.CheckpointBlocks*p.BlockSeconds)
}

// Waiting says in words what the next final checkpoint waits for.
func (f *Finalizer) Waiting() string {
	if !f.Enabled() {
		return "this network has no founders, and so no committee"
	}
	head := f.config.Chain.Head().Header.Height
	f.mu.Lock()
	defer f.mu.Unlock()
	committee, keys, voting := f.engine.Trusted().Committee, 0, 0
	for _, seat := range committee.Seats {
		if !seat.Key.IsZero() {
			keys++
		}
	}
	for _, vote := range f.votes {
		if vote.Link.Target.Epoch+1 >= head/f.epochBlocks() {
			voting++
		}
	}
	switch quorum, seats := committee.Quorum(), len(committee.Seats); {
	case f.known != f.latest.Load():
		return fmt.Sprintf("block %d is final, and this node has yet to fetch it", f.known.Checkpoint.Height)
	case keys < quorum:
		return fmt.Sprintf("%d of %d founders have published a key, and %d must; a founder's node does so when it runs", keys, seats, quorum)
	case head < 2*f.epochBlocks():
		return fmt.Sprintf("the first can be final soon after block %d, and the head is block %d", 2*f.epochBlocks(), head)
	default:
		return fmt.Sprintf("this node has recent votes from %d of %d seats, and %d must agree in two epochs in a row", voting, seats, quorum)
	}
}
