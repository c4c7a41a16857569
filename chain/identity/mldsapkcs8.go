package identity

import (
	"bytes"
	"crypto"
	"crypto/x509/pkix"
	"encoding/asn1"
	"errors"

	"github.com/cloudflare/circl/sign/mldsa/mldsa65"
)

// mldsaOID is id-ml-dsa-65 of RFC 9881, which crypto/x509 does not know.
var mldsaOID = asn1.ObjectIdentifier{2, 16, 840, 1, 101, 3, 4, 3, 18}

// mldsaSeedTag marks the first of RFC 9881's three forms of a private key: the
// seed, the expanded key, or both.
const mldsaSeedTag = "tag:0"

// pkcs8 leaves out the optional attributes, which encoding/asn1 skips.
type pkcs8 struct {
	Version    int
	Algorithm  pkix.AlgorithmIdentifier
	PrivateKey []byte
}

// mldsaMarshalPKCS8 writes the seed form.
func mldsaMarshalPKCS8(secret crypto.Signer) ([]byte, error) {
	seed, err := asn1.MarshalWithParams(secret.(*mldsa65.PrivateKey).Seed(), mldsaSeedTag)
	if err != nil {
		return nil, err
	}
	return asn1.Marshal(pkcs8{Algorithm: pkix.AlgorithmIdentifier{Algorithm: mldsaOID}, PrivateKey: seed})
}

// mldsaInPKCS8 returns the contents of a PKCS#8 key, if it is of ML-DSA-65.
func mldsaInPKCS8(der []byte) ([]byte, bool) {
	var key pkcs8
	_, err := asn1.Unmarshal(der, &key)
	return key.PrivateKey, err == nil && key.Algorithm.Algorithm.Equal(mldsaOID)
}

// mldsaParse reads the two forms that hold the seed.
func mldsaParse(der []byte) (*PrivateKey, error) {
	var both struct{ Seed, Expanded []byte }
	seedOnly := decodesWhole(der, &both.Seed, mldsaSeedTag)
	if !seedOnly && decodesWhole(der, &both.Expanded, "") {
		return nil, errors.New("its ML-DSA key is expanded and lacks the seed; export it again with its seed")
	}
	if !seedOnly && !decodesWhole(der, &both, "") || len(both.Seed) != mldsa65.SeedSize {
		return nil, unreadableSecret()
	}
	secret := mldsaFromSeed([mldsa65.SeedSize]byte(both.Seed))
	if !seedOnly && !bytes.Equal(secret.Bytes(), both.Expanded) {
		return nil, errors.New("its ML-DSA key is corrupt: the seed and the expanded key don't match")
	}
	return adopt(secret)
}

func decodesWhole[T any](der []byte, into *T, params string) bool {
	rest, err := asn1.UnmarshalWithParams(der, into, params)
	return err == nil && len(rest) == 0
}
