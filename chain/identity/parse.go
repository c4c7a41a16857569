package identity

import (
	"encoding/hex"
	"errors"
	"fmt"
	"strings"
	"unicode"

	"github.com/mr-tron/base58"
)

const (
	didMethod = "did:key:"
	didPrefix = didMethod + "z" // z is multibase for base58btc
	// maxDIDBytes bounds base58 decoding, whose cost is quadratic. It is the
	// length of the DID of an ML-DSA-65 key.
	maxDIDBytes = 2678
	// maxTypedBytes leaves room for spaces between all the digits of a key.
	maxTypedBytes = 8192
)

// ParseDID accepts exactly what PublicKey.DID returns for a real key.
func ParseDID(did string) (PublicKey, error) {
	return requirePoint(DecodeDID(did))
}

// DecodeDID is ParseDID without the costly check that the key is on its curve,
// for callers that go on to verify a signature, which makes the same check.
func DecodeDID(did string) (PublicKey, error) {
	digits, ok := strings.CutPrefix(did, didPrefix)
	if !ok {
		return PublicKey{}, fmt.Errorf("%.70q does not start with %s", did, didPrefix)
	}
	if len(did) > maxDIDBytes {
		return PublicKey{}, fmt.Errorf("the did:key is longer than %d characters, so it is not of a supported type (%s)", maxDIDBytes, supportedTypes())
	}
	binary, err := base58.Decode(digits)
	if err != nil {
		return PublicKey{}, fmt.Errorf("%.70q is not base58 after %s; copy it again", did, didPrefix)
	}
	k, err := FromBinary(binary)
	if err != nil {
		return PublicKey{}, fmt.Errorf("%.70q is not a usable did:key: %w; copy it whole and keep its letter case", did, err)
	}
	return k, nil
}

// Parse reads an identity as people type or paste it: a did:key or the key in
// hex. Spaces and invisible characters don't count, nor does letter case,
// except in the base58 digits of a did:key.
func Parse(text string) (PublicKey, error) {
	if len(text) > maxTypedBytes {
		return PublicKey{}, fmt.Errorf("the identity is longer than %d characters; give a did:key or a public key in hex", maxTypedBytes)
	}
	text = strings.Map(dropInvisible, text)
	if text == "" {
		return PublicKey{}, errors.New("the identity is empty; give a did:key or a public key in hex")
	}
	if digits, ok := cutPrefixFold(text, didPrefix); ok {
		return ParseDID(didPrefix + digits)
	}
	if _, ok := cutPrefixFold(text, string(MLDSA65)+":"); ok {
		return PublicKey{}, fmt.Errorf("%.70q is only the short name of a key; give its whole did:key", text)
	}
	digits, _ := cutPrefixFold(text, "0x")
	if key, err := hex.DecodeString(digits); err == nil {
		for _, s := range schemes {
			if len(key) == s.keySize {
				return requirePoint(FromBinary(append([]byte(s.codec), key...)))
			}
		}
	}
	return PublicKey{}, fmt.Errorf("%.70q is not an identity; give a did:key, or a public key in hex (66 digits for P-256, 64 for Ed25519, 3904 for ML-DSA-65)", text)
}

func dropInvisible(r rune) rune {
	if unicode.IsSpace(r) || unicode.Is(unicode.Cf, r) {
		return -1
	}
	return r
}

func cutPrefixFold(text, prefix string) (string, bool) {
	if len(text) < len(prefix) || !strings.EqualFold(text[:len(prefix)], prefix) {
		return text, false
	}
	return text[len(prefix):], true
}
