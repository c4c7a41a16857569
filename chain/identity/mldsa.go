package identity

import (
	"crypto"
	"errors"
	"strings"

	"github.com/cloudflare/circl/sign/mldsa/mldsa65"
)

// mldsaRhoSize is the length of the matrix seed that a public key starts with.
const mldsaRhoSize = 32

// mldsaScheme is pure ML-DSA-65 (FIPS 204) with an empty context.
var mldsaScheme = scheme{
	keyType:   MLDSA65,
	codec:     "\x91\x24",
	keySize:   mldsa65.PublicKeySize,
	checkForm: mldsaCheckForm,
	// There is no curve: all bytes of the right length are the one spelling of a key.
	onCurve: func([]byte) bool { return true },
	verify:  mldsaVerify,
	// circl's Sign is the deterministic variant.
	sign: func(secret crypto.Signer, msg []byte) ([]byte, error) {
		return secret.Sign(nil, msg, crypto.Hash(0))
	},
	seedOf:   func(secret crypto.Signer) []byte { return secret.(*mldsa65.PrivateKey).Seed() },
	fromSeed: func(seed [32]byte) crypto.Signer { return mldsaFromSeed(seed) },
	publicBytes: func(secret crypto.Signer) ([]byte, bool) {
		public, ok := secret.Public().(*mldsa65.PublicKey)
		if !ok {
			return nil, false
		}
		return public.Bytes(), true
	},
	marshalPKCS8: mldsaMarshalPKCS8,
}

// mldsaCheckForm refuses the key whose secret is zero, which is also what a
// buffer that was never filled looks like.
func mldsaCheckForm(key string) error {
	if strings.TrimLeft(key[mldsaRhoSize:], "\x00") == "" {
		return errors.New("the ML-DSA key is zero, so anyone could sign for it")
	}
	return nil
}

// mldsaVerify relies on circl to refuse a second spelling of the hints.
func mldsaVerify(key, msg, sig []byte) error {
	// Unpacking the key costs more than the check itself, so this comes first.
	if len(sig) != mldsa65.SignatureSize {
		return errBadSignature
	}
	var public mldsa65.PublicKey
	public.Unpack((*[mldsa65.PublicKeySize]byte)(key))
	if !mldsa65.Verify(&public, msg, nil, sig) {
		return errBadSignature
	}
	return nil
}

func mldsaFromSeed(seed [mldsa65.SeedSize]byte) *mldsa65.PrivateKey {
	_, secret := mldsa65.NewKeyFromSeed(&seed)
	return secret
}
