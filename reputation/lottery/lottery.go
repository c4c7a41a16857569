// Package lottery is the draw that juries and the committee share: a ticket is
// the VRF output of a seed and an account, and the lowest tickets win.
package lottery

import (
	"crypto/sha256"
	"encoding/binary"
	"math/bits"

	vrf "filippo.io/mostly-harmless/vrf-r255"

	"github.com/repute-net/repute/chain/event"
	"github.com/repute-net/repute/chain/refusal"
	"github.com/repute-net/repute/reputation/rule"
)

// Key is an entrant's secret VRF key.
type Key struct{ secret *vrf.PrivateKey }

// NewKey returns the same key for the same purpose and secret, which must be random.
func NewKey(purpose string, secret []byte) Key {
	scalar := sha256.Sum256(append([]byte(purpose+"\n"), secret...))
	scalar[31] &= 0x0f // below 2^252, and so below the group's order
	key, err := vrf.NewPrivateKey(scalar[:])
	if err != nil {
		panic("a number of 252 bits is always a scalar: " + err.Error())
	}
	return Key{key}
}

// Public returns what an entrant publishes.
func (k Key) Public() rule.Hex32 { return rule.Hex32(k.secret.PublicKey().Bytes()) }

// CheckKey refuses an event's vrf_key that can't make fair tickets.
func CheckKey(key rule.Hex32) error {
	// Zeros are the neutral element, whose output is the same for every input.
	if _, err := vrf.NewPublicKey(key[:]); err != nil || key == (rule.Hex32{}) {
		return refusal.New(event.Malformed, "vrf_key is not a public key on ristretto255")
	}
	return nil
}

// Proof shows what a key's one ticket for a lot is.
type Proof struct{ proof *vrf.Proof }

// Prove draws the key's ticket for a lot.
func (k Key) Prove(lot []byte) Proof { return Proof{k.secret.Prove(lot)} }

// Bytes returns what ParseProof reads.
func (p Proof) Bytes() []byte { return p.proof.Bytes() }

// ParseProof reads an event's proof.
func ParseProof(raw []byte) (Proof, error) {
	proof, err := vrf.NewProof(raw)
	if err != nil {
		return Proof{}, refusal.New(event.Malformed, "proof is not the 80 bytes of a VRF proof on ristretto255")
	}
	return Proof{proof}, nil
}

// Ticket reports false if the proof is not by this stored key for this lot.
func (p Proof) Ticket(key rule.Hex32, lot []byte) (ticket rule.Hex32, valid bool, err error) {
	public, err := vrf.NewPublicKey(key[:])
	if err != nil {
		return ticket, false, rule.ErrDamaged
	}
	output, invalid := public.Verify(p.proof, lot)
	copy(ticket[:], output)
	return ticket, invalid == nil, nil
}

// Call keeps a large network from sending all its tickets at once. A draw starts
// with the share of tickets that Wanted of the Volunteers would hold, and doubles
// it at even steps in case those stay away. Times are in milliseconds.
type Call struct {
	Volunteers, Wanted, Doublings int64
	Until, Window                 int64
}

// Takes reports whether a ticket is low enough at a time.
func (c Call) Takes(ticket rule.Hex32, now int64) bool {
	elapsed := min(max(now-(c.Until-c.Window), 0), c.Window)
	lower, _ := bits.Mul64(binary.BigEndian.Uint64(ticket[:]), uint64(c.Volunteers))
	return int64(lower>>(elapsed*c.Doublings/c.Window)) < c.Wanted
}
