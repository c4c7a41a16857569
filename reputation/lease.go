package reputation

import (
	"math"

	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/reputation/rule"
)

// Present identities are listed under lease keys, in order of time. The list
// gives the count that stretches the interval, and the candidates for a
// challenge. A renewal leaves the key where it is, which spares each solution
// two writes; the sweep moves it when its time comes.

func (l *Ledger) present(r *record) bool { return l.block.Time < r.leaseEnd }

func (c *change) renewLease(r *record, t *totals, interval int64) {
	r.leaseEnd = c.block.Time + c.params.LeaseIntervals*interval
	if r.listedAt == 0 {
		c.list(r, t)
	}
}

func (c *change) endLease(r *record, t *totals) {
	r.leaseEnd = min(r.leaseEnd, c.block.Time)
	c.unlist(r, t)
}

func (c *change) list(r *record, t *totals) {
	r.listedAt = r.leaseEnd
	c.overlay.Put(leaseKey(r.listedAt, r.account), []byte{1})
	if t.Present == 0 || r.listedAt < t.nextLease {
		t.nextLease = r.listedAt
	}
	t.Present++
}

func (c *change) unlist(r *record, t *totals) {
	if r.listedAt == 0 {
		return
	}
	c.overlay.Delete(leaseKey(r.listedAt, r.account))
	r.listedAt = 0
	t.Present--
}

// eachLease visits the list in order of time, until visit returns false.
func (l *Ledger) eachLease(t *totals, visit func(at int64, a identity.Account) (bool, error)) error {
	return l.state.Scan([]byte{leasePrefix}, leaseTimeKey(t.nextLease), func(key, _ []byte) (bool, error) {
		at, account, err := splitLeaseKey(key)
		if err != nil {
			return false, err
		}
		return visit(at, account)
	})
}

// listed returns the record of an account that the state itself names.
func (l *Ledger) listed(a identity.Account) (*record, error) {
	r, err := l.record(a)
	if err == nil && r == nil {
		return nil, rule.ErrDamaged
	}
	return r, err
}

// sweepLeases looks at a bounded number of keys whose time has come, dropping
// those whose lease ended and moving those that were renewed.
func (c *change) sweepLeases() error {
	t, err := c.totals()
	if err != nil || t.Present == 0 || c.block.Time < t.nextLease {
		return err
	}
	var due []identity.Account
	next := int64(math.MaxInt64)
	err = c.eachLease(t, func(at int64, a identity.Account) (bool, error) {
		if at > c.block.Time || int64(len(due)) == c.params.LeaseSweep {
			next = at
			return false, nil
		}
		due = append(due, a)
		return true, nil
	})
	if err != nil {
		return err
	}
	t.nextLease = next
	for _, account := range due {
		r, err := c.listed(account)
		if err != nil {
			return err
		}
		c.unlist(r, t)
		if c.present(r) {
			c.list(r, t)
		}
		c.put(r)
	}
	c.putTotals(t)
	return nil
}
