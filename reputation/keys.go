package reputation

import (
	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/chain/refusal"
	"github.com/repute-net/repute/reputation/rule"
	"github.com/repute-net/repute/reputation/stored"
)

// An identity's first key leads to its record by its own hash. Every later key,
// main or device, has an alias, which stays for ever: a frozen key must not
// come back as a new identity.

type alias = stored.Alias

// aliases is keyed by the key's own Account().
const aliases rule.Shelf[alias] = stored.AliasPrefix

// resolve returns the record that a key has a role in, or the refusal NotRegistered.
func (l *Ledger) resolve(key identity.PublicKey) (*record, rule.Role, error) {
	hash := key.Account()
	switch r, err := l.record(hash); {
	case err != nil:
		return nil, 0, err
	case r != nil && r.key == key:
		return r, rule.Main, nil
	case r != nil:
		return r, rule.Frozen, nil
	}
	a, found, err := aliases.Get(l.View(), hash[:])
	if err != nil {
		return nil, 0, err
	}
	if !found {
		return nil, 0, refusal.New(NotRegistered, "%s is not registered", key)
	}
	r, err := l.listed(a.Account)
	return r, a.Role, err
}

// signer is resolve for a key that acts, or is acted on.
func (l *Ledger) signer(key identity.PublicKey, least rule.Signer) (*record, error) {
	r, role, err := l.resolve(key)
	if err == nil && (role != rule.Main || r.revoked) {
		err = l.holder(r, role).Permit(least)
	}
	return r, err
}

func (l *Ledger) existing(a identity.Account) (*record, error) {
	r, err := l.record(a)
	if err == nil && r == nil {
		return nil, refusal.New(NotRegistered, "%s is not registered", a.Words())
	}
	return r, err
}

// Resolve implements rule.Accounts.
func (l *Ledger) Resolve(key identity.PublicKey) (*rule.Holder, error) {
	r, role, err := l.resolve(key)
	if err != nil {
		return nil, err
	}
	return l.holder(r, role), nil
}

// Holder implements rule.Accounts.
func (l *Ledger) Holder(a identity.Account) (*rule.Holder, error) {
	r, err := l.existing(a)
	if err != nil {
		return nil, err
	}
	return l.holder(r, rule.Main), nil
}

func (l *Ledger) holder(r *record, role rule.Role) *rule.Holder {
	return &rule.Holder{
		Account: r.account, Key: r.key, Role: role, Revoked: r.revoked, Retired: r.retired,
		Balance: r.balance, RegisteredAt: r.registeredAt, MatureAt: l.matureAt(r),
	}
}

func (l *Ledger) matureAt(r *record) uint64 {
	if r.height == 0 {
		return 0
	}
	return r.height + uint64(l.params.MaturationBlocks)
}

// bind gives a key its first role.
func (c *change) bind(key identity.PublicKey, to alias) error {
	r, role, err := c.resolve(key)
	if err == nil {
		return refusal.New(rule.KeyInUse, "%s is a %s key of %s; make a new key", key, role, r.account.Words())
	}
	if refusal.CodeOf(err) != NotRegistered {
		return err
	}
	hash := key.Account()
	aliases.Put(c.shared(), to, hash[:])
	return nil
}

// AddDevice implements rule.Registry.
func (c *change) AddDevice(a identity.Account, key identity.PublicKey, role rule.Role) error {
	return c.bind(key, alias{Account: a, Role: role})
}

// FreezeDevice implements rule.Registry.
func (c *change) FreezeDevice(device identity.Account) error {
	a, found, err := aliases.Get(c.View(), device[:])
	if found {
		aliases.Put(c.shared(), alias{Account: a.Account, Role: rule.Frozen}, device[:])
	}
	return err
}

// Rekey implements rule.Registry. It ends the lease and voids a challenge that
// could still be answered, as the node that held the old key now can't.
func (c *change) Rekey(a identity.Account, key identity.PublicKey) error {
	if err := c.bind(key, alias{Account: a, Role: rule.Main}); err != nil {
		return err
	}
	return c.withdraw(a, func(r *record, _ *totals) error {
		old := r.key.Account()
		r.key = key
		return c.FreezeDevice(old)
	})
}

// Retire implements rule.Registry.
func (c *change) Retire(a identity.Account) error {
	err := c.withdraw(a, func(r *record, t *totals) error {
		if !r.revoked {
			t.Revoked++
		}
		r.revoked, r.retired, r.balance, r.challenge = true, true, 0, nil
		return nil
	})
	if err != nil {
		return err
	}
	return c.announceRevoked(a)
}

// announceRevoked lets each feature act on a revocation that is already stored.
func (c *change) announceRevoked(a identity.Account) error {
	for _, f := range features {
		if f.Revoked == nil {
			continue
		}
		if err := f.Revoked(c.shared(), a); err != nil {
			return err
		}
	}
	return nil
}

// withdraw edits an identity that stops being present.
func (c *change) withdraw(a identity.Account, edit func(*record, *totals) error) error {
	r, err := c.existing(a)
	if err != nil {
		return err
	}
	t, err := c.totals()
	if err != nil {
		return err
	}
	if r.challenge != nil && !c.Expired(r.challenge) {
		r.closeChallenge()
	}
	c.endLease(r, t)
	if err := edit(r, t); err != nil {
		return err
	}
	c.put(r)
	c.putTotals(t)
	return nil
}
