package node

import (
	"context"
	"fmt"

	"github.com/repute-net/repute/chain"
)

// outdated returns chain.ErrUpgrade once the next block is under rules that this
// program lacks. To go on would be to answer from a state that never changes.
func (n *Node) outdated() error {
	height := n.chain.Head().Header.Height
	if err := chain.CheckVersion(n.config.Genesis, height+1); err != nil {
		return fmt.Errorf("stopped at block %d, and the data folder is intact: %w", height, err)
	}
	return nil
}

// awaitNewerRules returns the error of outdated, or nil when ctx ends first.
func (n *Node) awaitNewerRules(ctx context.Context) error {
	for {
		changed := n.chain.Changed()
		if err := n.outdated(); err != nil {
			return err
		}
		select {
		case <-ctx.Done():
			return nil
		case <-changed:
		}
	}
}

// warnOfNewerRules gives the owner time to upgrade.
func (n *Node) warnOfNewerRules() {
	for _, start := range n.config.Genesis.Rules {
		if err := chain.CheckVersion(n.config.Genesis, start.Height); err != nil {
			n.log.Warn("this node will stop before a block whose rules it lacks", "reason", err)
			return
		}
	}
}
