package custody

import (
	"crypto/sha256"
	"encoding/binary"
	"slices"

	"github.com/repute-net/repute/chain"
	"github.com/repute-net/repute/chain/event"
	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/chain/params"
	"github.com/repute-net/repute/pow"
	"github.com/repute-net/repute/reputation/rule"
)

// How says in which way a main key was replaced.
type How string

// The ways.
const (
	Rotated   How = "rotation"
	Recovered How = "recovery"
)

// Link is one change of an identity's main key.
type Link struct {
	Old    identity.PublicKey `cbor:"1,keyasint"`
	New    identity.PublicKey `cbor:"2,keyasint"`
	How    How                `cbor:"3,keyasint"`
	Height uint64             `cbor:"4,keyasint"`
	// Event holds the new key's consent. It is the rotation, or the guardian's
	// approval that began the recovery's delay.
	Event event.ID `cbor:"5,keyasint"`
}

// links is keyed by account and the link's number, from 1.
const links rule.Shelf[Link] = "cl"

// Links lists up to limit changes of key, oldest first, without the first skip.
func Links(v *rule.View, a identity.Account, skip uint64, limit int) (list []Link, err error) {
	err = links.Scan(v, a[:], binary.BigEndian.AppendUint64(nil, skip), func(_ []byte, link Link) (bool, error) {
		list = append(list, link)
		return len(list) < limit, nil
	})
	return list, err
}

type rotationBody struct {
	Key     identity.PublicKey `json:"key"`
	Consent rule.Base64        `json:"consent"`
	Seed    rule.Hex32         `json:"seed"`
	Nonce   pow.Nonce          `json:"pow_nonce"`
}

// RotationInput returns the puzzle that moves an account to a key, on the block
// whose hash is seed. Its prefix keeps the work from serving a registration.
func RotationInput(a identity.Account, next identity.PublicKey, seed chain.Hash) [32]byte {
	return sha256.Sum256(slices.Concat([]byte("repute-rotation:"), a[:], next.Bytes(), seed[:]))
}

// rotationStatement names the old key, which only ever belongs to one identity.
func rotationStatement(network params.ID, old identity.PublicKey) []byte {
	return rule.Statement(network, "rotation", old.DID())
}

// RotateDraft returns a rotation for the old key to sign.
func RotateDraft(network params.ID, old identity.PublicKey, next *identity.PrivateKey, seed chain.Hash, nonce pow.Nonce) (event.Draft, error) {
	consent, err := next.Sign(rotationStatement(network, old))
	return draft(TypeRotate, rotationBody{Key: next.Public(), Consent: consent, Seed: rule.Hex32(seed), Nonce: nonce}), err
}

// prepareRotation charges work and no allowance, which a thief could use up.
func prepareRotation(g *params.Genesis, e *event.Event) (rule.Rule, error) {
	body, err := event.DecodeBody[rotationBody](e)
	if err != nil {
		return nil, err
	}
	seed := chain.Hash(body.Seed)
	return func(c *rule.Change, from *rule.Holder) error {
		if err := c.PayWork(seed, pow.Hash(RotationInput(from.Account, body.Key, seed), uint64(body.Nonce))); err != nil {
			return err
		}
		return edit(c, from.Account, func(k *Keyring) error { return k.rekey(c, from, Link{New: body.Key, How: Rotated, Event: e.ID()}) })
	}, checkConsent(body.Key, rotationStatement(g.ID(), e.From), body.Consent)
}

// rekey replaces the main key, and voids all that was still under way for the old one.
func (k *Keyring) rekey(c *rule.Change, h *rule.Holder, link Link) error {
	if err := c.Rekey(h.Account, link.New); err != nil {
		return err
	}
	link.Old, link.Height = h.Key, c.Block.Height
	k.Links, k.KeyedAt = k.Links+1, c.Block.Time
	links.Put(c, link, h.Account[:], binary.BigEndian.AppendUint64(nil, k.Links))
	for i := range k.Seats {
		k.Seats[i].Approvals = nil
	}
	k.stopRecovery(c, h.Account)
	k.Votes, k.NextCircle, k.NextCircleAt, k.Changes = nil, nil, 0, 0
	return nil
}
