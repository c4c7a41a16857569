// Package trust holds ratings, turns them into the trust column of the scoring
// period's table, and says what an amount of trust permits.
package trust

import (
	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/chain/params"
	"github.com/repute-net/repute/chain/refusal"
	"github.com/repute-net/repute/reputation/period"
	"github.com/repute-net/repute/reputation/rule"
)

// Feature is what this package adds to the state machine.
var Feature = rule.Feature{
	Kinds: []rule.Kind{
		{Type: TypeRating, Code: 20, To: rule.Required, Signer: rule.ActiveKey, Mature: true, Prepare: prepareRating},
	},
	Genesis: func(c *rule.Change, g *params.Genesis) error {
		for _, founder := range g.Founders {
			account := founder.Account()
			founders.Put(c, true, account[:])
		}
		return nil
	},
}

// founders is keyed by account, and never changes.
const founders rule.Shelf[bool] = "tf"

var errNoRoot = refusal.New(rule.NoRootOfTrust,
	"this network has no founders, and so no root of trust; join one that has, or found one with `repute network new --founder DID`")

// RequireRoot refuses a network that has no founders for trust to flow from.
func RequireRoot(v *rule.View) error {
	_, found, err := period.Sealed(v)
	if err == nil && !found {
		return errNoRoot
	}
	return err
}

// IsFounder reports whether an identity is one of those that trust flows from.
func IsFounder(v *rule.View, a identity.Account) (bool, error) {
	_, found, err := founders.Get(v, a[:])
	return found, err
}

// EachFounder visits the founders in the order of their accounts.
func EachFounder(v *rule.View, visit func(identity.Account)) error {
	return founders.Scan(v, nil, nil, func(account []byte, _ bool) (bool, error) {
		if len(account) != accountSize {
			return false, rule.ErrDamaged
		}
		visit(identity.Account(account))
		return true, nil
	})
}

// Of returns an identity's trust in millionths: what the table in force says, or
// 0 if it has been revoked since. An unknown account has 0.
func Of(v *rule.View, a identity.Account) (int64, error) {
	table, err := v.Table()
	if err != nil {
		return 0, err
	}
	amount := table.Trust(a)
	if amount == 0 {
		return 0, nil
	}
	h, err := v.Holder(a)
	if err != nil || h.Revoked {
		return 0, err
	}
	return amount, nil
}
