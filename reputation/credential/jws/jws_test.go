package jws

import (
	"crypto/elliptic"
	"math/big"
	"strings"
	"testing"

	"github.com/repute-net/repute/chain/identity"
)

func TestAnES256SignatureMayHaveEitherS(t *testing.T) {
	key := identity.FromSeed(identity.P256, [32]byte{1})
	text, err := Sign(key, "JWT", "", []byte("{}"))
	if err != nil {
		t.Fatal(err)
	}
	cut := strings.LastIndex(text, ".") + 1
	signature, _ := Decode(text[cut:])
	s := new(big.Int).SetBytes(signature[coordinateBytes:])
	s.Sub(elliptic.P256().Params().N, s).FillBytes(signature[coordinateBytes:])
	for _, text := range []string{text, text[:cut] + Encode(signature)} {
		token, err := Parse(text)
		if err != nil || !token.SignedBy(key.Public()) || token.SignedBy(identity.FromSeed(identity.P256, [32]byte{2}).Public()) {
			t.Errorf("%s: %v", text, err)
		}
	}
}

func TestAJWKOffTheCurveIsNoKey(t *testing.T) {
	jwk := JWKOf(identity.FromSeed(identity.P256, [32]byte{1}).Public())
	jwk.Y = jwk.X
	if key, err := jwk.Key(); err == nil {
		t.Errorf("it is read as %s", key)
	}
}
