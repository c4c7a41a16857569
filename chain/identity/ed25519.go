package identity

import (
	"crypto"
	"crypto/ed25519"
	"errors"
	"slices"

	"filippo.io/edwards25519"
	"filippo.io/edwards25519/field"
)

var ed25519Scheme = scheme{
	keyType:   Ed25519,
	codec:     "\xed\x01",
	keySize:   ed25519.PublicKeySize,
	checkForm: ed25519CheckForm,
	onCurve: func(key []byte) bool {
		_, err := new(edwards25519.Point).SetBytes(key)
		return err == nil
	},
	verify: func(key, msg, sig []byte) error {
		if !ed25519.Verify(key, msg, sig) {
			return errBadSignature
		}
		return nil
	},
	sign: func(secret crypto.Signer, msg []byte) ([]byte, error) {
		return secret.Sign(nil, msg, crypto.Hash(0))
	},
	seedOf:   func(secret crypto.Signer) []byte { return secret.(ed25519.PrivateKey).Seed() },
	fromSeed: func(seed [32]byte) crypto.Signer { return ed25519.NewKeyFromSeed(seed[:]) },
	publicBytes: func(secret crypto.Signer) ([]byte, bool) {
		public, ok := secret.Public().(ed25519.PublicKey)
		return public, ok
	},
	marshalPKCS8: x509MarshalPKCS8,
}

// smallOrderY holds the little-endian y coordinates of the eight points whose
// order divides 8. Anyone can sign for such a key.
var smallOrderY = [][32]byte{
	{0},
	{1},
	{
		0xec, 0xff, 0xff, 0xff, 0xff, 0xff, 0xff, 0xff, 0xff, 0xff, 0xff, 0xff, 0xff, 0xff, 0xff, 0xff,
		0xff, 0xff, 0xff, 0xff, 0xff, 0xff, 0xff, 0xff, 0xff, 0xff, 0xff, 0xff, 0xff, 0xff, 0xff, 0x7f,
	},
	{
		0x26, 0xe8, 0x95, 0x8f, 0xc2, 0xb2, 0x27, 0xb0, 0x45, 0xc3, 0xf4, 0x89, 0xf2, 0xef, 0x98, 0xf0,
		0xd5, 0xdf, 0xac, 0x05, 0xd3, 0xc6, 0x33, 0x39, 0xb1, 0x38, 0x02, 0x88, 0x6d, 0x53, 0xfc, 0x05,
	},
	{
		0xc7, 0x17, 0x6a, 0x70, 0x3d, 0x4d, 0xd8, 0x4f, 0xba, 0x3c, 0x0b, 0x76, 0x0d, 0x10, 0x67, 0x0f,
		0x2a, 0x20, 0x53, 0xfa, 0x2c, 0x39, 0xcc, 0xc6, 0x4e, 0xc7, 0xfd, 0x77, 0x92, 0xac, 0x03, 0x7a,
	},
}

// ed25519CheckForm refuses the keys that crypto/ed25519 lets through: those of
// small order, and second spellings of a point. The only other second
// spelling, a sign bit on x = 0, belongs to points of small order.
func ed25519CheckForm(key string) error {
	var y [32]byte
	copy(y[:], key)
	y[31] &= 0x7f
	reduced, err := new(field.Element).SetBytes(y[:])
	if err != nil || [32]byte(reduced.Bytes()) != y {
		return errors.New("the Ed25519 key is not in its canonical encoding")
	}
	if slices.Contains(smallOrderY, y) {
		return errors.New("the Ed25519 key has small order, so anyone could sign for it")
	}
	return nil
}
