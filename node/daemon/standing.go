package daemon

import (
	"context"

	"github.com/repute-net/repute/chain"
	"github.com/repute-net/repute/chain/refusal"
	"github.com/repute-net/repute/reputation"
)

// AwaitRegistration returns the balance of the node's identity as soon as the
// chain holds it.
func (d *Daemon) AwaitRegistration(ctx context.Context) (balance int64, err error) {
	if d.light != nil {
		return d.awaitProof(ctx)
	}
	for {
		changed := d.node.Chain().Changed()
		err := d.node.Ledger(func(ledger *reputation.Ledger, _ chain.Tip) error {
			me, err := ledger.Identity(d.node.Key())
			if err == nil {
				balance = me.Balance
			}
			return err
		})
		if refusal.CodeOf(err) != reputation.NotRegistered {
			return balance, err
		}
		select {
		case <-changed:
		case <-ctx.Done():
			return 0, ctx.Err()
		}
	}
}
