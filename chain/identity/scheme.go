// Package identity holds the keys that identities sign with: their names
// (did:key and hex), their files (PEM), and signature checks strict enough
// that nobody but the signer can turn one valid signature into another.
package identity

import (
	"crypto"
	"errors"
	"fmt"
	"strings"
)

// KeyType names a signature scheme.
type KeyType string

// The supported key types. P256 is the default.
const (
	P256    KeyType = "p256"
	Ed25519 KeyType = "ed25519"
	MLDSA65 KeyType = "ml-dsa-65"
)

var (
	// errBadSignature means that the key did not sign the message.
	errBadSignature = errors.New("the signature does not match the key and the message")
	// ErrHighS means that a P-256 signature is the mirror image of a valid one.
	ErrHighS = errors.New("the signature's s is in the upper half of the curve order; replace it with n - s")
)

// codecSize is the length of each scheme's multicodec prefix, as a varint.
const codecSize = 2

// scheme is all that differs between key types.
type scheme struct {
	keyType KeyType
	codec   string
	keySize int
	// checkForm makes the checks of a public key that need no curve arithmetic.
	checkForm func(key string) error
	// onCurve is the costly check. verify implies it.
	onCurve  func(key []byte) bool
	verify   func(key, msg, sig []byte) error
	sign     func(secret crypto.Signer, msg []byte) ([]byte, error)
	fromSeed func(seed [32]byte) crypto.Signer
	// seedOf undoes fromSeed.
	seedOf func(secret crypto.Signer) []byte
	// publicBytes encodes the public half of a secret, if it is of this scheme.
	publicBytes func(secret crypto.Signer) ([]byte, bool)
	// marshalPKCS8 takes a secret of this scheme.
	marshalPKCS8 func(secret crypto.Signer) ([]byte, error)
}

var schemes = []*scheme{&p256Scheme, &ed25519Scheme, &mldsaScheme}

// ParseKeyType reads a key type as people type it, such as "P-256".
func ParseKeyType(name string) (KeyType, error) {
	plain := strings.NewReplacer("-", "", "_", "", " ", "").Replace
	for _, s := range schemes {
		if strings.EqualFold(plain(strings.TrimSpace(name)), plain(string(s.keyType))) {
			return s.keyType, nil
		}
	}
	return "", unknownType(name)
}

func schemeNamed(t KeyType) (*scheme, error) {
	for _, s := range schemes {
		if s.keyType == t {
			return s, nil
		}
	}
	return nil, unknownType(string(t))
}

// schemeOf returns the scheme whose prefix a binary key has, or nil.
func schemeOf(binary string) *scheme {
	for _, s := range schemes {
		if strings.HasPrefix(binary, s.codec) {
			return s
		}
	}
	return nil
}

func unknownType(name string) error {
	return fmt.Errorf("%.40q is not a key type; use %s", name, supportedTypes())
}

func supportedTypes() string {
	names := make([]string, len(schemes))
	for i, s := range schemes {
		names[i] = string(s.keyType)
	}
	last := len(names) - 1
	return strings.Join(names[:last], ", ") + " or " + names[last]
}
