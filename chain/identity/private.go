package identity

import (
	"crypto"
	"crypto/rand"
	"crypto/x509"
	"encoding/pem"
	"errors"
	"fmt"
	"strings"
)

const pkcs8Label = "PRIVATE KEY"

// PrivateKey signs for an identity. It is safe for concurrent use.
type PrivateKey struct {
	scheme *scheme
	secret crypto.Signer
	public PublicKey
	// carried, if set, is a secret that came from an earlier key.
	carried *[32]byte
}

// Generate makes a new random key.
func Generate(t KeyType) (*PrivateKey, error) {
	s, err := schemeNamed(t)
	if err != nil {
		return nil, err
	}
	var seed [32]byte
	rand.Read(seed[:])
	return adopt(s.fromSeed(seed))
}

// FromSeed derives a key from a seed, the same on every machine. It panics if
// t is not one of this package's constants.
func FromSeed(t KeyType, seed [32]byte) *PrivateKey {
	s, err := schemeNamed(t)
	if err != nil {
		panic(err)
	}
	key, err := adopt(s.fromSeed(seed))
	if err != nil {
		panic(err)
	}
	return key
}

func adopt(secret crypto.Signer) (*PrivateKey, error) {
	for _, s := range schemes {
		if key, ok := s.publicBytes(secret); ok {
			return &PrivateKey{scheme: s, secret: secret, public: PublicKey{s.codec + string(key)}}, nil
		}
	}
	return nil, unsupportedSecret()
}

// Public returns the key's public half.
func (k *PrivateKey) Public() PublicKey { return k.public }

// String names the key without revealing it, should it reach a log.
func (k *PrivateKey) String() string { return "private key of " + k.public.String() }

// Sign returns a signature of 64 bytes, or 3,309 for ML-DSA-65. Equal messages
// get equal signatures.
func (k *PrivateKey) Sign(msg []byte) ([]byte, error) {
	return k.scheme.sign(k.secret, msg)
}

// MarshalPEM returns the key as unencrypted PKCS#8, and after it the secret that
// it carries, if any.
func (k *PrivateKey) MarshalPEM() ([]byte, error) {
	der, err := k.scheme.marshalPKCS8(k.secret)
	if err != nil {
		return nil, err
	}
	return append(pem.EncodeToMemory(&pem.Block{Type: pkcs8Label, Bytes: der}), k.secretPEM()...), nil
}

func x509MarshalPKCS8(secret crypto.Signer) ([]byte, error) {
	return x509.MarshalPKCS8PrivateKey(secret)
}

// ParsePEM reads the one private key in a PEM text, as PKCS#8 or SEC 1. Other
// blocks, such as OpenSSL's EC PARAMETERS, are skipped.
func ParsePEM(text []byte) (*PrivateKey, error) {
	var found *pem.Block
	for block, rest := pem.Decode(text); block != nil; block, rest = pem.Decode(rest) {
		if !strings.HasSuffix(block.Type, pkcs8Label) {
			continue
		}
		if found != nil {
			return nil, errors.New("it holds more than one private key")
		}
		found = block
	}
	if found == nil {
		return nil, errors.New("it holds no complete PEM private key")
	}
	key, err := parseBlock(found)
	if err != nil {
		return nil, err
	}
	return key.withSecretIn(text)
}

func parseBlock(block *pem.Block) (*PrivateKey, error) {
	switch {
	case block.Type == "ENCRYPTED "+pkcs8Label || block.Headers["DEK-Info"] != "":
		return nil, errors.New("its PEM key is encrypted, which `openssl pkey -in FILE` undoes")
	case block.Type == "EC "+pkcs8Label:
		secret, err := x509.ParseECPrivateKey(block.Bytes)
		if err != nil {
			return nil, unreadableSecret()
		}
		return adopt(secret)
	case block.Type == pkcs8Label:
		if der, ok := mldsaInPKCS8(block.Bytes); ok {
			return mldsaParse(der)
		}
		parsed, err := x509.ParsePKCS8PrivateKey(block.Bytes)
		if err != nil {
			return nil, unreadableSecret()
		}
		if secret, ok := parsed.(crypto.Signer); ok {
			return adopt(secret)
		}
		return nil, unsupportedSecret()
	default:
		return nil, fmt.Errorf("it holds a PEM %.40q, not a PKCS#8 or SEC 1 key", block.Type)
	}
}

func unsupportedSecret() error {
	return fmt.Errorf("its key is not of a supported type (%s)", supportedTypes())
}

// unreadableSecret stands in for x509's errors, which are dumps of ASN.1 tags.
func unreadableSecret() error {
	return fmt.Errorf("its key is corrupt or not of a supported type (%s)", supportedTypes())
}
