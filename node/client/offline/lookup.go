package offline

import (
	"cmp"
	"errors"

	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/reputation/stored"
)

// Identity is a record, and the role in it of the key by which it was found.
type Identity struct {
	stored.Record
	Role stored.Role
}

// Authenticated reports whether the identity is in good standing, and the key
// by which it was found speaks for it.
func (i *Identity) Authenticated() bool { return !i.Revoked && i.Role <= stored.Active }

// PresentAt reports whether its lease ran at a time in Unix milliseconds.
func (i *Identity) PresentAt(at int64) bool { return at < i.LeaseEnd }

// State returns the proved value of a state key, or nil for a proved absence.
type State func(key []byte) ([]byte, error)

// Lookup finds an identity in at most three reads. It returns nil if the
// subject is not registered.
func (get State) Lookup(s Subject) (*Identity, error) {
	hash, byKey := s.Hash()
	if !byKey {
		return get.record(s.Words)
	}
	own, ownErr := get.record(hash.Words())
	if own != nil && own.Account == hash {
		if own.Key.Account() != hash {
			own.Role = stored.Frozen
		}
		return own, nil
	}
	if ownErr != nil && !errors.Is(ownErr, errNotIncluded) {
		return nil, ownErr
	}
	// No key has both a record and an alias, so an alias alone settles it.
	raw, err := get(stored.AliasKey(hash))
	if err != nil || raw == nil {
		return nil, cmp.Or(err, ownErr)
	}
	alias, err := stored.DecodeAlias(raw)
	if err != nil {
		return nil, err
	}
	found, err := get.record(alias.Account.Words())
	if err != nil {
		return nil, err
	}
	if found == nil || found.Account != alias.Account {
		return nil, stored.ErrDamaged
	}
	found.Role = alias.Role
	return found, nil
}

// included holds what a bundle proves of the state, by key.
type included map[string][]byte

// lookup needs no alias for a main key, since the record names that itself.
func (values included) lookup(s Subject) (*Identity, error) {
	hash, byKey := s.Hash()
	for key, value := range values {
		r, err := stored.Decode(value)
		if byKey && err == nil && r.Key.Account() == hash && key == string(stored.RecordKey(r.Account.Words())) {
			return &Identity{Record: r, Role: stored.Main}, nil
		}
	}
	return State(func(key []byte) ([]byte, error) {
		if value, proved := values[string(key)]; proved {
			return value, nil
		}
		return nil, errNotIncluded
	}).Lookup(s)
}

func (get State) record(w identity.Words) (*Identity, error) {
	raw, err := get(stored.RecordKey(w))
	if err != nil || raw == nil {
		return nil, err
	}
	r, err := stored.Decode(raw)
	if err != nil {
		return nil, err
	}
	return &Identity{Record: r}, nil
}
