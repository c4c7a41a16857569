package committee

import (
	"github.com/repute-net/repute/chain/finality"
	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/reputation/rule"
)

const second = 1000

const (
	terms      rule.Shelf[Term]             = "ft" // one record
	rosters    rule.Shelf[roster]           = "fc" // by the committee's hash
	enrolments rule.Shelf[Enrolment]        = "fk" // by account
	owners     rule.Shelf[identity.Account] = "fo" // by BLS key, for ever
	bindings   rule.Shelf[finality.Binding] = "fb" // by account
	offences   rule.Shelf[bool]             = "fx" // by account and the committee's hash
	expiries   rule.Queue                   = "fq" // of past committees' hashes
)

// Term says which committee the state names, and when that may change.
type Term struct {
	// Named and First are the hashes of that committee and of the founders'.
	Named [32]byte `cbor:"1,keyasint"`
	First [32]byte `cbor:"2,keyasint"`
	// Since is the height of the block that first named it.
	Since uint64 `cbor:"3,keyasint,omitzero"`
	// Until is when the open draw may close, or else the next opens, in Unix milliseconds.
	Until int64 `cbor:"4,keyasint"`
	// Volunteers counts the identities that have a key and have not left.
	Volunteers int64 `cbor:"5,keyasint,omitzero"`
	// Draw is nil between draws.
	Draw *Draw `cbor:"6,keyasint,omitzero"`
}

type roster struct {
	Committee finality.Committee `cbor:"1,keyasint"`
	// ClosesAt is when a past committee's votes stop being evidence, in Unix milliseconds.
	ClosesAt int64 `cbor:"2,keyasint,omitzero"`
}

// Enrolment is an identity's published keys. They count for the draws that open
// after the block at Height.
type Enrolment struct {
	Key    finality.PublicKey `cbor:"1,keyasint"`
	VRF    rule.Hex32         `cbor:"2,keyasint"`
	Height uint64             `cbor:"3,keyasint"`
	At     int64              `cbor:"4,keyasint"` // Unix milliseconds
	Left   bool               `cbor:"5,keyasint,omitzero"`
}

// TermOf refuses a network without founders with rule.NoRootOfTrust.
func TermOf(v *rule.View) (Term, error) {
	t, found, err := terms.Get(v)
	if err == nil && !found {
		err = errNoCommittee
	}
	return t, err
}

func listed(v *rule.View, hash [32]byte) (roster, error) {
	r, found, err := rosters.Get(v, hash[:])
	if err == nil && !found {
		err = rule.ErrDamaged
	}
	return r, err
}

// Named returns the committee that a state names, with the keys known so far.
// It reads only v.State, and refuses a network without founders with
// rule.NoRootOfTrust.
func Named(v *rule.View) (finality.Committee, error) {
	t, err := TermOf(v)
	if err != nil {
		return finality.Committee{}, err
	}
	r, err := listed(v, t.Named)
	return r.Committee, err
}

// Bindings returns what proves committee 0's keys from the genesis. It reads only v.State.
func Bindings(v *rule.View) (list []finality.Binding, err error) {
	err = bindings.Scan(v, nil, nil, func(_ []byte, b finality.Binding) (bool, error) {
		list = append(list, b)
		return true, nil
	})
	return list, err
}

// AwaitsBinding reports whether an identity has a seat in committee 0 that has no key yet.
func AwaitsBinding(v *rule.View, a identity.Account) (bool, error) {
	t, err := TermOf(v)
	if err != nil {
		return false, err
	}
	first, err := listed(v, t.First)
	seat, seated := first.Committee.SeatOf(a)
	return seated && first.Committee.Seats[seat].Key.IsZero(), err
}

// EnrolmentOf returns an identity's keys, or false if it has published none.
func EnrolmentOf(v *rule.View, a identity.Account) (Enrolment, bool, error) {
	return enrolments.Get(v, a[:])
}

// barred reports whether evidence has ever convicted an identity.
func barred(v *rule.View, a identity.Account) (found bool, err error) {
	err = offences.Scan(v, a[:], nil, func([]byte, bool) (bool, error) {
		found = true
		return false, nil
	})
	return found, err
}
