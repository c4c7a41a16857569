package stored

import (
	"github.com/fxamacker/cbor/v2"

	"github.com/repute-net/repute/chain/identity"
)

// AliasPrefix starts the state key of every alias.
const AliasPrefix = "ka"

// Role is what a key may do for its identity.
type Role uint8

// The roles.
const (
	Main     Role = iota // everything
	Active               // everything but changing the identity's keys
	Headless             // keep presence and answer challenges
	Frozen               // nothing: it was replaced or removed
)

func (r Role) String() string { return [...]string{"main", "active", "headless", "frozen"}[r] }

// Alias leads from any key but an identity's first to its record.
type Alias struct {
	Account identity.Account `cbor:"1,keyasint"`
	Role    Role             `cbor:"2,keyasint,omitzero"`
}

// AliasKey returns the state key of a key's alias, given that key's own Account().
func AliasKey(hash identity.Account) []byte {
	return append([]byte(AliasPrefix), hash[:]...)
}

// DecodeAlias reads an alias as the state holds it.
func DecodeAlias(raw []byte) (a Alias, err error) {
	if cbor.Unmarshal(raw, &a) != nil || a.Role > Frozen {
		return Alias{}, ErrDamaged
	}
	return a, nil
}
