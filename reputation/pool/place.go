package pool

import (
	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/reputation/rule"
)

// Place is what a pool issued to one identity.
type Place struct {
	Pool       string           `cbor:"-"`
	Account    identity.Account `cbor:"-"`
	Identifier string           `cbor:"1,keyasint"`
	IssuedAt   int64            `cbor:"2,keyasint,omitzero"` // Unix milliseconds
	// Proof is the last that the place took part in, or zero.
	Proof rule.Hex32 `cbor:"3,keyasint,omitzero"`
	// InProof says that Proof is still undecided, so the place can join no other.
	InProof bool `cbor:"-"`
	// Destroyed says that Proof destroyed it.
	Destroyed bool `cbor:"-"`
}

// issue reserves an identifier for ever.
type issue struct {
	Account identity.Account `cbor:"1,keyasint"`
	At      int64            `cbor:"2,keyasint,omitzero"`
}

const (
	places rule.Shelf[Place] = "pm" // by account, then pool: its latest place
	issues rule.Shelf[issue] = "pi" // by pool, then identifier
)

func (p Place) put(c *rule.Change) { places.Put(c, p, p.Account[:], []byte(p.Pool)) }

// judged completes a stored place. Its fate is read from its proof, and never
// written, so deciding a proof takes the same few writes at any size.
func (p Place) judged(v *rule.View, name string, a identity.Account) (Place, error) {
	p.Pool, p.Account = name, a
	if p.Proof == (rule.Hex32{}) {
		return p, nil
	}
	proof, err := stored(v, p.Proof)
	if err != nil {
		return p, err
	}
	if p.InProof = proof.Stage.undecided(); !proof.Stage.succeeded() {
		return p, nil
	}
	entry, _, err := proof.participant(v, a)
	p.Destroyed = entry.Valid
	return p, err
}

// PlaceOf returns an identity's latest place in a pool, which may be destroyed,
// or false if it never had one.
func PlaceOf(v *rule.View, name string, a identity.Account) (Place, bool, error) {
	p, found, err := places.Get(v, a[:], []byte(name))
	if !found {
		return p, false, err
	}
	p, err = p.judged(v, name, a)
	return p, err == nil, err
}

// IsMember reports whether an identity is not revoked and itself holds a place
// in a pool. Links count for nothing here, or one place would admit several.
func IsMember(v *rule.View, name string, a identity.Account) (bool, error) {
	p, found, err := PlaceOf(v, name, a)
	if !found || p.Destroyed {
		return false, err
	}
	h, err := v.Holder(a)
	return err == nil && !h.Revoked, err
}

// PlacesOf returns up to limit of an identity's places, destroyed ones too, in
// pools whose names follow after.
func PlacesOf(v *rule.View, a identity.Account, after string, limit int) ([]Place, error) {
	return page(v, places, a[:], cursor(after), limit, func(name []byte, p Place) (Place, error) {
		return p.judged(v, string(name), a)
	})
}

// Members returns up to limit of the places that a pool issued, destroyed ones
// too, whose identifiers follow after.
func Members(v *rule.View, name, after string, limit int) ([]Place, error) {
	return page(v, issues, within(name), cursor(after), limit, func(identifier []byte, i issue) (Place, error) {
		p, _, err := PlaceOf(v, name, i.Account)
		if p.Identifier != string(identifier) {
			// Only a destroyed place is ever replaced.
			p = Place{Pool: name, Account: i.Account, Identifier: string(identifier), IssuedAt: i.At, Destroyed: true}
		}
		return p, err
	})
}
