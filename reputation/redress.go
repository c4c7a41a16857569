package reputation

import (
	"github.com/repute-net/repute/chain"
	"github.com/repute-net/repute/chain/identity"
)

// CheckSeed implements rule.Registry.
func (c *change) CheckSeed(seed chain.Hash) error { return c.checkSeed(seed) }

// Reinstate implements rule.Registry.
func (c *change) Reinstate(a identity.Account, balance int64) error {
	r, err := c.existing(a)
	if err != nil || !r.revoked || r.retired {
		return err
	}
	t, err := c.totals()
	if err != nil {
		return err
	}
	t.Revoked--
	r.revoked = false
	c.setBalance(r, max(balance, c.params.AuthThreshold))
	c.putTotals(t)
	return nil
}

// Adjust implements rule.Registry.
func (c *change) Adjust(a identity.Account, amount, floor int64) (int64, error) {
	r, err := c.existing(a)
	if err != nil || r.revoked || amount == 0 {
		return 0, err
	}
	before := r.balance
	c.setBalance(r, max(before+amount, min(before, max(floor, c.params.AuthThreshold))))
	return r.balance - before, nil
}

// setBalance first writes off the ticks of absence in which there was nothing
// to decay, or they would take a gain as soon as it was made.
func (c *change) setBalance(r *record, balance int64) {
	tick := c.params.DecayTickSeconds * 1000
	r.leaseEnd += max((c.block.Time-r.leaseEnd)/tick, 0) * tick
	r.balance = balance
	c.put(r)
}
