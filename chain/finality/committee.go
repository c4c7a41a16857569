package finality

import (
	"crypto/sha256"
	"encoding/binary"
	"slices"

	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/chain/params"
	"github.com/repute-net/repute/chain/refusal"
)

// MaxSeats is the size of the largest committee.
const MaxSeats = 75

// Seat is a member. One without a key counts in the size and can't vote.
type Seat struct {
	Account identity.Account
	Key     PublicKey
}

// Committee is who votes during one term. Every key must have passed
// VerifyPossession.
type Committee struct {
	// Number is 0 for the founders, and must rise with every change along a
	// branch, so that votes of two terms are never compared or replayed.
	Number uint64
	Seats  []Seat
}

// Hash names the committee. The founders' leaves out their keys, which are
// published one by one.
func (c Committee) Hash() [32]byte {
	raw := binary.BigEndian.AppendUint64([]byte("repute/finality/committee/1\x00"), c.Number)
	for _, seat := range c.Seats {
		raw = append(raw, seat.Account[:]...)
		if c.Number > 0 {
			raw = append(raw, seat.Key[:]...)
		}
	}
	return sha256.Sum256(raw)
}

// Quorum is the least number of seats that is more than two thirds.
func (c Committee) Quorum() int { return 2*len(c.Seats)/3 + 1 }

// SeatOf returns the index of an account's seat.
func (c Committee) SeatOf(account identity.Account) (int, bool) {
	i := slices.IndexFunc(c.Seats, func(s Seat) bool { return s.Account == account })
	return i, i >= 0
}

// Binding is a founder's statement of its BLS key, signed by its genesis key.
type Binding struct {
	Account    identity.Account
	Key        PublicKey
	Possession Signature
	// Signature is the genesis key's, over bindingStatement.
	Signature []byte
}

// bindingStatement is what a founder signs to name its BLS key.
func bindingStatement(network params.ID, key PublicKey) []byte {
	return slices.Concat([]byte("repute/finality/binding/1\x00"), network[:], key[:])
}

// NewBinding binds a BLS key to a founder.
func NewBinding(network params.ID, founder *identity.PrivateKey, key *SecretKey) (Binding, error) {
	signature, err := founder.Sign(bindingStatement(network, key.Public()))
	return Binding{founder.Public().Account(), key.Public(), key.Possession(), signature}, err
}

// Verify checks the binding against the founder's genesis key.
func (b Binding) Verify(network params.ID, founder identity.PublicKey) error {
	if founder.Account() != b.Account || founder.Verify(bindingStatement(network, b.Key), b.Signature) != nil {
		return refusal.New(BadBinding, "the genesis key of %s did not sign this BLS key for this network", b.Account)
	}
	return b.Key.VerifyPossession(b.Possession)
}

// Founders returns committee 0 without keys: the first MaxSeats founders, in
// the order of the genesis.
func Founders(g *params.Genesis) Committee {
	var c Committee
	for _, founder := range g.Founders[:min(len(g.Founders), MaxSeats)] {
		c.Seats = append(c.Seats, Seat{Account: founder.Account()})
	}
	return c
}

// bind returns committee 0 with the bindings' keys. Known keys cost nothing.
func (c Committee) bind(g *params.Genesis, bindings []Binding) (Committee, error) {
	c.Seats = slices.Clone(c.Seats)
	var seen Signers
	for _, b := range bindings {
		i, seated := c.SeatOf(b.Account)
		if !seated || i >= min(len(g.Founders), MaxSeats) || seen.has(i) {
			return Committee{}, refusal.New(BadBinding, "%s has no founder's seat, or is bound twice", b.Account)
		}
		seen.add(i)
		if !b.Key.IsZero() && c.Seats[i].Key == b.Key {
			continue
		}
		if err := b.Verify(g.ID(), g.Founders[i]); err != nil {
			return Committee{}, err
		}
		c.Seats[i].Key = b.Key
	}
	return c, nil
}
