package trust

import (
	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/reputation/rule"
)

// RatingOf returns one identity's rating of another, or 0 if there is none.
func RatingOf(v *rule.View, from, to identity.Account) (int8, error) { return ratingOf(v, from, to) }

// Founders lists the founders in the order of their accounts.
func Founders(v *rule.View) (list []identity.Account, err error) {
	err = EachFounder(v, func(a identity.Account) { list = append(list, a) })
	return list, err
}
