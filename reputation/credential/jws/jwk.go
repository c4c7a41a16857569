package jws

import (
	"bytes"
	"crypto/elliptic"
	"encoding/base64"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/repute-net/repute/chain/identity"
)

const coordinateBytes = 32

// Encode returns data as base64url with no padding.
func Encode(data []byte) string { return base64.RawURLEncoding.EncodeToString(data) }

// Decode accepts only what Encode returns.
func Decode(text string) ([]byte, error) {
	data, err := base64.RawURLEncoding.Strict().DecodeString(text)
	if err != nil || strings.ContainsAny(text, "\r\n") {
		return nil, errors.New("a part of it is not base64url")
	}
	return data, nil
}

// JWK is a public key as JOSE writes it.
type JWK struct {
	Type      string `json:"kty"`
	Curve     string `json:"crv,omitempty"`
	X         string `json:"x,omitempty"`
	Y         string `json:"y,omitempty"`
	Algorithm string `json:"alg,omitempty"`
	Public    string `json:"pub,omitempty"`
}

// JWKOf describes a key. It returns the zero JWK for what is no key.
func JWKOf(key identity.PublicKey) JWK {
	switch key.Type() {
	case identity.Ed25519:
		return JWK{Type: "OKP", Curve: "Ed25519", X: Encode(key.Bytes())}
	case identity.MLDSA65:
		return JWK{Type: "AKP", Algorithm: string(mldsa65), Public: Encode(key.Bytes())}
	case identity.P256:
		if _, y := elliptic.UnmarshalCompressed(elliptic.P256(), key.Bytes()); y != nil {
			return JWK{Type: "EC", Curve: "P-256", X: Encode(key.Bytes()[1:]), Y: Encode(y.FillBytes(make([]byte, coordinateBytes)))}
		}
	}
	return JWK{}
}

// Key returns the key that j describes.
func (j JWK) Key() (identity.PublicKey, error) {
	x, _ := Decode(j.X) // what does not decode is empty, and so no key
	y, _ := Decode(j.Y)
	var codec, bare []byte
	switch {
	case j.Type == "OKP" && j.Curve == "Ed25519":
		codec, bare = []byte{0xed, 0x01}, x
	case j.Type == "AKP" && j.Algorithm == string(mldsa65):
		codec = []byte{0x91, 0x24}
		bare, _ = Decode(j.Public)
	case j.Type == "EC" && j.Curve == "P-256" && len(y) == coordinateBytes:
		codec, bare = []byte{0x80, 0x24}, slices.Concat([]byte{2 | y[coordinateBytes-1]&1}, x)
	default:
		return identity.PublicKey{}, fmt.Errorf("a JWK of kty %.10q and crv %.20q is not a P-256, Ed25519 or ML-DSA-65 key", j.Type, j.Curve)
	}
	key, err := identity.FromBinary(slices.Concat(codec, bare))
	if err != nil {
		return key, err
	}
	if own, _ := Decode(JWKOf(key).Y); key.Type() == identity.P256 && !bytes.Equal(own, y) {
		return identity.PublicKey{}, errors.New("the JWK is no point of P-256")
	}
	return key, nil
}

// KeyID returns the kid with which an issuer signs: a did:key's one verification
// method, or else none, since only the issuer's DID document names its keys.
func KeyID(issuer string) string {
	// An ML-DSA key would add 3.6 KB to say again what iss says.
	const longest = 100
	if key, ok := strings.CutPrefix(issuer, "did:key:"); ok && len(key) <= longest {
		return issuer + "#" + key
	}
	return ""
}
