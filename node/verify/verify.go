// Package verify replays a node's chain, and words the outcome for its owner.
package verify

import (
	"context"
	"encoding/hex"
	"errors"

	"github.com/repute-net/repute/chain"
	"github.com/repute-net/repute/node/wire"
)

// Chain checks the chain as it is now, while it goes on growing. A flaw is part
// of the report; an error means that the check could not be made.
func Chain(ctx context.Context, c *chain.Chain) (wire.Verification, error) {
	view := c.View()
	defer view.Close()
	head := view.Head()
	events, err := view.Verify(ctx)
	report := wire.Verification{
		OK: err == nil, Height: head.Header.Height, Head: head.Hash.String(),
		StateRoot: hex.EncodeToString(head.Header.StateRoot[:]), Events: events, Resumed: c.Resumed(),
	}
	// A damaged record of what is kept is among the flaws.
	if covered, _ := view.Coverage(); covered != (chain.Coverage{}) {
		report.Pruned = &wire.Coverage{OldestBlock: covered.Bodies, OldestState: covered.OldestState, ReplayedAfter: covered.ReplayAfter}
	}
	if flaw, ok := errors.AsType[*chain.Flaw](err); ok {
		report.BadHeight, report.Problem = &flaw.Height, flaw.Problem
		return report, nil
	}
	return report, err
}
