package jury

import (
	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/reputation/rule"
)

// OpenAgainst counts the reports about an identity that await their first verdict.
func OpenAgainst(v *rule.View, a identity.Account) (int64, error) {
	d, _, err := dockets.Get(v, a[:])
	return d.Against, err
}
