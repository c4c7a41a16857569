// Package anon defines what an anonymous proof speaks of: a tree whose leaves
// join a commitment to facts, the bar that those facts meet, and the nullifier
// that is one identity's only name at one application. It imports neither the
// chain nor the store. docs/anonymous-proofs.md describes the construction.
package anon

import (
	"crypto/sha256"
	"encoding/binary"
	"encoding/hex"
	"errors"
	"sync"

	"github.com/consensys/gnark-crypto/ecc/bn254/fr"
	"github.com/consensys/gnark-crypto/ecc/bn254/fr/poseidon2"

	"github.com/repute-net/repute/chain/params"
)

// The rounds of Poseidon2 at width 2. They are those that its authors give for
// BN254, which are more than gnark's default.
const (
	FullRounds    = 8
	PartialRounds = 56
)

var permutation = sync.OnceValue(func() *poseidon2.Permutation {
	return poseidon2.NewPermutation(2, FullRounds, PartialRounds)
})

// compress is the permutation's Compress, without its conversions to bytes.
func compress(left, right fr.Element) fr.Element {
	state := [2]fr.Element{left, right}
	_ = permutation().Permutation(state[:]) // it fails only for another width
	return *state[1].Add(&state[1], &right)
}

// Element is a number of BN254's scalar field. Its zero value is 0.
type Element struct{ n fr.Element }

var errNotElement = errors.New("expected 64 lower-case hex digits of a number below the field's order")

// ElementOf reads 32 big-endian bytes. It refuses a number that would wrap, so
// that a nullifier has one spelling and names one account.
func ElementOf(raw [32]byte) (e Element, err error) {
	if e.n.SetBytesCanonical(raw[:]) != nil {
		return Element{}, errNotElement
	}
	return e, nil
}

// Bytes returns what ElementOf reads.
func (e Element) Bytes() [32]byte { return e.n.Bytes() }

// Field returns the number as gnark takes it.
func (e Element) Field() fr.Element { return e.n }

// IsZero reports whether the number is 0.
func (e Element) IsZero() bool { return e.n.IsZero() }

func (e Element) String() string {
	raw := e.Bytes()
	return hex.EncodeToString(raw[:])
}

// MarshalText writes 64 hex digits.
func (e Element) MarshalText() ([]byte, error) { return []byte(e.String()), nil }

// UnmarshalText reads exactly what MarshalText writes.
func (e *Element) UnmarshalText(text []byte) (err error) {
	raw, err := hex.DecodeString(string(text))
	if err != nil || len(raw) != fr.Bytes || hex.EncodeToString(raw) != string(text) {
		return errNotElement
	}
	*e, err = ElementOf([32]byte(raw))
	return err
}

// digest maps public text into the field, apart for each purpose and network.
func digest(purpose string, network params.ID, parts ...string) (e Element) {
	message := append([]byte("repute/anon/"+purpose+"/1\x00"), network[:]...)
	for _, part := range parts {
		message = append(binary.BigEndian.AppendUint64(message, uint64(len(part))), part...)
	}
	sum := sha256.Sum256(message)
	e.n.SetBytes(sum[1:])
	return e
}

// Secret is what only an identity's holder knows of its leaf.
type Secret [32]byte

// Element returns the secret as the circuit takes it.
func (s Secret) Element() (e Element) {
	e.n.SetBytes(s[:])
	return e
}

// Commitment is what the holder publishes on one network.
func (s Secret) Commitment(network params.ID) Element {
	return Element{compress(s.Element().n, commitmentTag(network).n)}
}

// Nullifier is the holder's name at the application with that origin.
func (s Secret) Nullifier(network params.ID, audience string) Element {
	return Element{compress(s.Element().n, scope(network, audience).n)}
}

func commitmentTag(network params.ID) Element { return digest("commitment", network) }

func scope(network params.ID, audience string) Element { return digest("scope", network, audience) }
