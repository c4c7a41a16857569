package finality

import (
	"crypto/rand"
	"math/big"
	"sync"

	bls "github.com/consensys/gnark-crypto/ecc/bls12-381"
	"github.com/consensys/gnark-crypto/ecc/bls12-381/fr"

	"github.com/repute-net/repute/chain/refusal"
)

// The tags of the IETF proof-of-possession scheme with keys in G1.
const (
	signatureTag  = "BLS_SIG_BLS12381G2_XMD:SHA-256_SSWU_RO_POP_"
	possessionTag = "BLS_POP_BLS12381G2_XMD:SHA-256_SSWU_RO_POP_"

	maxDecodedKeys = 4096
)

// PublicKey is a compressed point of G1. The zero value is no key.
type PublicKey [48]byte

// Signature is a compressed point of G2.
type Signature [96]byte

// SecretKey signs votes.
type SecretKey struct {
	scalar *big.Int
	public PublicKey
}

// GenerateKey returns a random key.
func GenerateKey() *SecretKey {
	var seed [32]byte
	_, _ = rand.Read(seed[:]) // never fails
	return KeyFromSeed(seed)
}

// KeyFromSeed derives a key from a secret, uniformly random seed, by RFC
// 9380's hash_to_field.
func KeyFromSeed(seed [32]byte) *SecretKey {
	scalars, err := fr.Hash(seed[:], []byte("repute/finality/key/1"), 1)
	if err != nil {
		panic(err) // only a tag of over 255 bytes fails
	}
	return keyOf(scalars[0].BigInt(new(big.Int)))
}

// ParseSecretKey reads what Bytes returned.
func ParseSecretKey(raw []byte) (*SecretKey, error) {
	scalar := new(big.Int).SetBytes(raw)
	if len(raw) != fr.Bytes || scalar.Sign() == 0 || scalar.Cmp(fr.Modulus()) >= 0 {
		return nil, refusal.New(BadKey, "a BLS secret is 32 bytes, above zero and below the group's order")
	}
	return keyOf(scalar), nil
}

func keyOf(scalar *big.Int) *SecretKey {
	return &SecretKey{scalar, new(bls.G1Affine).ScalarMultiplicationBase(scalar).Bytes()}
}

// Bytes returns the secret as 32 big-endian bytes.
func (k *SecretKey) Bytes() []byte { return k.scalar.FillBytes(make([]byte, fr.Bytes)) }

// Public returns the public key.
func (k *SecretKey) Public() PublicKey { return k.public }

// String keeps the secret out of logs.
func (k *SecretKey) String() string { return "BLS secret of " + k.public.String() }

// Possession proves that the public key's publisher knows its secret.
func (k *SecretKey) Possession() Signature { return k.sign(possessionTag, k.public[:]) }

func (k *SecretKey) sign(tag string, msg []byte) Signature {
	point := hashToCurve(tag, msg)
	return point.ScalarMultiplication(&point, k.scalar).Bytes()
}

// IsZero reports whether k is no key.
func (k PublicKey) IsZero() bool { return k == PublicKey{} }

// VerifyPossession must pass before a key gets a seat: a key made from other
// members' keys could forge their aggregate.
func (k PublicKey) VerifyPossession(proof Signature) error {
	return verifyAggregate(possessionTag, k[:], proof, k)
}

// decodedKeys spares a square root and a subgroup check per seat and message.
var decodedKeys = struct {
	sync.Mutex
	points map[PublicKey]bls.G1Affine
}{points: map[PublicKey]bls.G1Affine{}}

func (k PublicKey) point() (bls.G1Affine, error) {
	decodedKeys.Lock()
	defer decodedKeys.Unlock()
	point, known := decodedKeys.points[k]
	if known {
		return point, nil
	}
	// SetBytes checks the curve and the subgroup.
	if _, err := point.SetBytes(k[:]); err != nil || point.IsInfinity() || point.Bytes() != k {
		return point, refusal.New(BadKey, "%s is not a BLS12-381 public key", k)
	}
	if len(decodedKeys.points) >= maxDecodedKeys {
		clear(decodedKeys.points)
	}
	decodedKeys.points[k] = point
	return point, nil
}

func (s Signature) point() (point bls.G2Affine, err error) {
	if _, err := point.SetBytes(s[:]); err != nil || point.IsInfinity() || point.Bytes() != s {
		return point, refusal.New(BadSignature, "this is not a BLS12-381 signature")
	}
	return point, nil
}

func hashToCurve(tag string, msg []byte) bls.G2Affine {
	point, err := bls.HashToG2(msg, []byte(tag))
	if err != nil {
		panic(err) // only a tag of over 255 bytes fails
	}
	return point
}

func aggregate(signatures []Signature) (Signature, error) {
	var sum bls.G2Jac
	for _, s := range signatures {
		point, err := s.point()
		if err != nil {
			return Signature{}, err
		}
		sum.AddMixed(&point)
	}
	return new(bls.G2Affine).FromJacobian(&sum).Bytes(), nil
}

// verifyAggregate is the scheme's FastAggregateVerify.
func verifyAggregate(tag string, msg []byte, s Signature, keys ...PublicKey) error {
	var sum bls.G1Jac
	for _, k := range keys {
		point, err := k.point()
		if err != nil {
			return err
		}
		sum.AddMixed(&point)
	}
	key := new(bls.G1Affine).FromJacobian(&sum)
	if key.IsInfinity() {
		return refusal.New(BadKey, "the signers' keys add up to nothing")
	}
	signature, err := s.point()
	if err != nil {
		return err
	}
	_, _, generator, _ := bls.Generators()
	generator.Neg(&generator)
	ok, err := bls.PairingCheck([]bls.G1Affine{*key, generator}, []bls.G2Affine{hashToCurve(tag, msg), signature})
	if err != nil || !ok {
		return refusal.New(BadSignature, "the BLS signature was not made by these keys over this message")
	}
	return nil
}
