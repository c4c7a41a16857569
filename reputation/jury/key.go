package jury

import (
	"cmp"

	"github.com/repute-net/repute/chain/event"
	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/chain/refusal"
	"github.com/repute-net/repute/reputation/lottery"
	"github.com/repute-net/repute/reputation/rule"
)

// Key is a juror's secret VRF key.
type Key = lottery.Key

// NewKey returns the same key for the same secret, which must be random.
func NewKey(secret [32]byte) Key { return lottery.NewKey("repute-juror-key", secret[:]) }

// Enrolment is an identity's published VRF key. It counts for the rounds that
// open after the block at Height.
type Enrolment struct {
	Key    rule.Hex32 `cbor:"1,keyasint"`
	Height uint64     `cbor:"2,keyasint"`
	At     int64      `cbor:"3,keyasint"` // Unix milliseconds
}

// KeyOf returns an identity's VRF key, or false if it has published none.
func KeyOf(v *rule.View, a identity.Account) (Enrolment, bool, error) { return keys.Get(v, a[:]) }

type keyBody struct {
	Key rule.Hex32 `json:"vrf_key"`
}

// KeyDraft volunteers for juries with a VRF key, or replaces the key.
func KeyDraft(k Key) event.Draft {
	return rule.Draft(TypeKey, identity.PublicKey{}, keyBody{k.Public()})
}

func prepareKey(e *event.Event) (rule.Rule, error) {
	body, err := event.DecodeBody[keyBody](e)
	if err != nil {
		return nil, err
	}
	if err := lottery.CheckKey(body.Key); err != nil {
		return nil, err
	}
	return func(c *rule.Change, from *rule.Holder) error { return enrol(c, from, body.Key) }, nil
}

func enrol(c *rule.Change, from *rule.Holder, key rule.Hex32) error {
	old, found, err := KeyOf(c.View, from.Account)
	// The number of keys sets how low an early ticket must be, so free identities have none.
	if err = cmp.Or(err, mayVolunteer(c.View, from.Account)); err != nil {
		return err
	}
	if old.Key == key {
		return refusal.New(AlreadyActed, "%s has published that juror key already", from)
	}
	if wait := old.At + c.Params.JurorKeySeconds*second - c.Block.Time; found && wait > 0 {
		return refusal.New(rule.RateLimited, "%s can replace its juror key in %d s", from, rule.Seconds(wait))
	}
	keys.Put(c, Enrolment{Key: key, Height: c.Block.Height, At: c.Block.Time}, from.Account[:])
	if found {
		return nil
	}
	return update(c, counts, func(t *totals) { t.Volunteers++ })
}
