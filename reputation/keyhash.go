package reputation

import (
	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/reputation/rule"
)

// IdentityByHash is Identity for a caller that has only the key's own Account().
func (l *Ledger) IdentityByHash(hash identity.Account) (*Identity, error) {
	a, aliased, err := aliases.Get(l.View(), hash[:])
	if err != nil {
		return nil, err
	}
	if !aliased {
		a.Account = hash
	}
	r, err := l.existing(a.Account)
	if err != nil {
		return nil, err
	}
	if !aliased && r.key.Account() != hash {
		a.Role = rule.Frozen
	}
	return l.describe(r, a.Role), nil
}
