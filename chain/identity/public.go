package identity

import (
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
)

// PublicKey names an identity. It is comparable, and each key has exactly one
// value. The zero value is no key.
type PublicKey struct {
	binary string
}

// Account is the stable short name of an identity: it is derived from the
// identity's first key, and outlives a change of key.
type Account [20]byte

// String returns the account in hex.
func (a Account) String() string { return hex.EncodeToString(a[:]) }

// FromBinary reads what Binary wrote. It does no curve arithmetic, so the key
// may be no point at all; such a key verifies no signature.
func FromBinary(binary []byte) (PublicKey, error) {
	k := PublicKey{string(binary)}
	s := schemeOf(k.binary)
	if s == nil {
		return PublicKey{}, fmt.Errorf("the key is not of a supported type (%s)", supportedTypes())
	}
	key := k.binary[codecSize:]
	if len(key) != s.keySize {
		return PublicKey{}, fmt.Errorf("a key of type %s has %d bytes, not %d", s.keyType, s.keySize, len(key))
	}
	if err := s.checkForm(key); err != nil {
		return PublicKey{}, err
	}
	return k, nil
}

// IsZero reports whether k is no key.
func (k PublicKey) IsZero() bool { return k.binary == "" }

// Type returns the key's type, or "" for no key.
func (k PublicKey) Type() KeyType {
	if k.IsZero() {
		return ""
	}
	return schemeOf(k.binary).keyType
}

// Binary returns the key's multicodec prefix followed by Bytes.
func (k PublicKey) Binary() []byte { return []byte(k.binary) }

// Bytes returns the bare key: 33 bytes for P-256 (compressed), 32 for Ed25519,
// 1,952 for ML-DSA-65.
func (k PublicKey) Bytes() []byte {
	if k.IsZero() {
		return nil
	}
	return []byte(k.binary[codecSize:])
}

// Hex returns Bytes in lower-case hex.
func (k PublicKey) Hex() string { return hex.EncodeToString(k.Bytes()) }

// DID returns the key as a did:key, or "" for no key.
func (k PublicKey) DID() string {
	if k.IsZero() {
		return ""
	}
	return didPrefix + encodeBase58(k.Binary())
}

// String names the key for people: by its DID or, where that would fill a
// screen, by its type and its Account. The two ends of the DID would not do,
// since the owner of an ML-DSA key can choose how it starts. Use DID for text
// that a program reads back.
func (k PublicKey) String() string {
	if len(k.binary) <= longKeyBytes {
		return k.DID()
	}
	return string(k.Type()) + ":" + k.Account().String()
}

// Account returns the account of an identity whose first key is k.
func (k PublicKey) Account() Account {
	sum := sha256.Sum256(k.Binary())
	return Account(sum[:len(Account{})])
}

// Verify returns nil if the key signed the message. The mirror image of a valid
// P-256 signature fails with ErrHighS.
func (k PublicKey) Verify(msg, sig []byte) error {
	if k.IsZero() {
		return errBadSignature
	}
	return schemeOf(k.binary).verify(k.Bytes(), msg, sig)
}

// MarshalText returns the DID.
func (k PublicKey) MarshalText() ([]byte, error) { return []byte(k.DID()), nil }

// UnmarshalText accepts what ParseDID does.
func (k *PublicKey) UnmarshalText(text []byte) error {
	parsed, err := ParseDID(string(text))
	if err != nil {
		return err
	}
	*k = parsed
	return nil
}

// requirePoint passes on a decoded key only if it lies on its curve.
func requirePoint(k PublicKey, err error) (PublicKey, error) {
	if err != nil {
		return PublicKey{}, err
	}
	if !schemeOf(k.binary).onCurve(k.Bytes()) {
		return PublicKey{}, errors.New("the key is not a point on its curve; check it for a typing error")
	}
	return k, nil
}
