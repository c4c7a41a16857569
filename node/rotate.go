package node

import (
	"context"

	"github.com/repute-net/repute/chain"
	"github.com/repute-net/repute/chain/event"
	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/pow"
	"github.com/repute-net/repute/reputation"
	"github.com/repute-net/repute/reputation/custody"
	"github.com/repute-net/repute/reputation/rule"
)

// Rotation stores a next key, does the work, and returns the event that moves
// the node's identity to that key. Asking again names the same key, so the
// approvals that devices gave in between still fit.
func (n *Node) Rotation(ctx context.Context, t identity.KeyType) (d event.Draft, next identity.PublicKey, err error) {
	var (
		old  = n.Key()
		self *rule.Holder
		bits int
	)
	err = n.pending(func(l *reputation.Ledger, _ *chain.BlockContext) (err error) {
		if self, err = l.Resolve(old); err != nil {
			return err
		}
		if bits, err = l.RegistrationBits(); err != nil {
			return err
		}
		return self.Permit(rule.MainKey)
	})
	if err != nil {
		return d, next, err
	}
	key, err := n.NextKey(t)
	if err != nil {
		return d, next, err
	}
	seed, err := n.RegistrationSeed()
	if err != nil {
		return d, next, err
	}
	solution, err := n.work.Solve(ctx, pow.Job{
		Input: custody.RotationInput(self.Account, key.Public(), seed), Target: pow.ForBits(bits), Priority: pow.Registration,
	})
	if err != nil {
		return d, next, err
	}
	d, err = custody.RotateDraft(n.config.Genesis.ID(), old, key, seed, solution.Nonce)
	return d, key.Public(), err
}
