package rule

import (
	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/chain/refusal"
	"github.com/repute-net/repute/reputation/stored"
)

// The refusals that every kind of evidence shares.
const (
	NotRegistered refusal.Code = "not_registered"
	Revoked       refusal.Code = "revoked"
	FrozenKey     refusal.Code = "frozen_key"
	KeyInUse      refusal.Code = "key_in_use"
	NotPermitted  refusal.Code = "not_permitted"
	Immature      refusal.Code = "immature"
	RateLimited   refusal.Code = "rate_limited"
	NoRootOfTrust refusal.Code = "no_root_of_trust"
)

// Role is what a key may do for its identity.
type Role = stored.Role

// The roles.
const (
	Main     = stored.Main
	Active   = stored.Active
	Headless = stored.Headless
	Frozen   = stored.Frozen
)

// Holder is an identity as the rules of any evidence may know it.
type Holder struct {
	Account identity.Account
	// Key is the main key of the moment.
	Key identity.PublicKey
	// Role is that of the key by which the identity was found.
	Role    Role
	Revoked bool
	// Retired says that it revoked itself, which nothing undoes.
	Retired      bool
	Balance      int64
	RegisteredAt int64 // Unix milliseconds
	// MatureAt is the first height at which it is no longer new; 0 for a founder.
	MatureAt uint64
}

// String names the identity in a message.
func (h *Holder) String() string { return h.Account.Words().String() }

// Permit refuses the key by which h was found, unless it is such a signer.
func (h *Holder) Permit(signer Signer) error {
	switch {
	case h.Role == Frozen:
		return refusal.New(FrozenKey, "this key of %s was replaced or removed, and is frozen", h)
	case h.Revoked:
		return refusal.New(Revoked, "%s is revoked", h)
	case h.Role == Headless && signer < AnyDevice:
		return refusal.New(NotPermitted, "a headless device of %s can keep presence and answer challenges, and nothing else", h)
	case h.Role == Active && signer < ActiveKey:
		return refusal.New(NotPermitted, "only the main key of %s can do this, and not a device", h)
	}
	return nil
}

// Target returns the identity that an event's to names. It refuses a frozen
// key and a revoked identity.
func (v *View) Target(key identity.PublicKey) (*Holder, error) {
	h, err := v.Resolve(key)
	if err != nil {
		return nil, err
	}
	return h, h.Permit(AnyDevice)
}

// RequireMature refuses an identity that is still new.
func (v *View) RequireMature(h *Holder) error {
	if v.Block.Height < h.MatureAt {
		return refusal.New(Immature, "%s is too new for this; it matures at block %d, in about %d s",
			h, h.MatureAt, int64(h.MatureAt-v.Block.Height)*v.Params.BlockSeconds)
	}
	return nil
}
