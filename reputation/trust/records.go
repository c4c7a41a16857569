package trust

import (
	"slices"

	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/reputation/rule"
)

const accountSize = len(identity.Account{})

// Direction is one of the two orders in which ratings are filed. Its value is the
// start of their keys. A record is one signed byte, with no CBOR around it,
// because each table reads them all.
type Direction string

// The directions.
const (
	Given    Direction = "tg" // + rater + rated
	Received Direction = "tr" // + rated + rater
)

type rater struct {
	Given     int64          `cbor:"1,keyasint,omitzero"`
	Allowance rule.Allowance `cbor:"2,keyasint,omitzero"`
}

// raters is keyed by account.
const raters rule.Shelf[rater] = "ta"

func (d Direction) key(own, other identity.Account) []byte {
	return slices.Concat([]byte(d), own[:], other[:])
}

func (d Direction) scan(v *rule.View, prefix, after []byte, visit func(own, other identity.Account, value int8) (bool, error)) error {
	return v.State.Scan(prefix, after, func(key, raw []byte) (bool, error) {
		if key = key[len(d):]; len(key) != 2*accountSize || len(raw) != 1 {
			return false, rule.ErrDamaged
		}
		return visit(identity.Account(key), identity.Account(key[accountSize:]), int8(raw[0]))
	})
}

// Each visits an identity's ratings in the order of the other side's account,
// starting behind after, until visit returns false.
func (d Direction) Each(v *rule.View, own, after identity.Account, visit func(other identity.Account, value int8) (bool, error)) error {
	return d.scan(v, append([]byte(d), own[:]...), d.key(own, after), func(_, other identity.Account, value int8) (bool, error) {
		return visit(other, value)
	})
}

// Ratings is the Source of all the ratings that stand.
func Ratings(v *rule.View, visit func(from, to identity.Account, value int8) (bool, error)) error {
	return Given.scan(v, []byte(Given), nil, visit)
}

// ratingOf returns 0 if there is none.
func ratingOf(v *rule.View, from, to identity.Account) (int8, error) {
	raw, err := v.State.Get(Given.key(from, to))
	if err != nil || raw == nil {
		return 0, err
	}
	return int8(raw[0]), nil
}

func putRating(c *rule.Change, from, to identity.Account, value int8) {
	var raw []byte
	if value != 0 {
		raw = []byte{byte(value)}
	}
	c.Overlay.Put(Given.key(from, to), raw)
	c.Overlay.Put(Received.key(to, from), raw)
}

// Usage returns how many of an identity's ratings stand, and how many rating
// events it may send at once.
func Usage(v *rule.View, a identity.Account) (given, saved int64, err error) {
	r, _, err := raters.Get(v, a[:])
	return r.Given, r.Allowance.Saved(v.Block.Time, v.Params.RatingIntervalSeconds*1000, v.Params.RatingSavings), err
}
