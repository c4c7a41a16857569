package identity_test

import (
	"bytes"
	"crypto/elliptic"
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"errors"
	"math/big"
	"slices"
	"strings"
	"testing"

	"filippo.io/edwards25519"
	"github.com/mr-tron/base58"

	"github.com/repute-net/repute/chain/identity"
)

var keyTypes = []identity.KeyType{identity.P256, identity.Ed25519, identity.MLDSA65}

func testKey(t identity.KeyType, n byte) *identity.PrivateKey {
	return identity.FromSeed(t, [32]byte{0: 1, 31: n})
}

func negateS(sig []byte) []byte {
	s := new(big.Int).SetBytes(sig[32:])
	return slices.Concat(sig[:32], s.Sub(elliptic.P256().Params().N, s).FillBytes(make([]byte, 32)))
}

func ed25519Binary(key []byte) []byte { return append([]byte{0xed, 0x01}, key...) }

func TestOnlyTheSignersExactSignatureVerifies(t *testing.T) {
	message := []byte("message")
	for _, keyType := range keyTypes {
		for n := range byte(16) {
			key := testKey(keyType, n)
			public, sig := key.Public(), must(key.Sign(message))
			if err := public.Verify(message, sig); err != nil {
				t.Fatalf("%s: %v", keyType, err)
			}
			flipped := slices.Clone(sig)
			flipped[4*n] ^= 1
			for name, err := range map[string]error{
				"other message": public.Verify([]byte("massage"), sig),
				"other key":     testKey(keyType, n+1).Public().Verify(message, sig),
				"no key":        identity.PublicKey{}.Verify(message, sig),
				"flipped bit":   public.Verify(message, flipped),
				"trailing byte": public.Verify(message, append(slices.Clone(sig), 0)),
				"padded s":      public.Verify(message, slices.Insert(slices.Clone(sig), 32, 0)),
				"short":         public.Verify(message, sig[:len(sig)-1]),
				"empty":         public.Verify(message, nil),
				"zeros":         public.Verify(message, make([]byte, len(sig))),
			} {
				if !errors.Is(err, identity.ErrBadSignature) {
					t.Errorf("%s, %s: got %v", keyType, name, err)
				}
			}
		}
	}
}

func TestHighSIsRefusedByName(t *testing.T) {
	key := testKey(identity.P256, 1)
	if err := key.Public().Verify(nil, negateS(must(key.Sign(nil)))); !errors.Is(err, identity.ErrHighS) {
		t.Errorf("got %v", err)
	}
}

func TestEverySmallOrderEd25519KeyIsRefused(t *testing.T) {
	orderEight := must(hex.DecodeString("c7176a703d4dd84fba3c0b760d10670f2a2053fa2c39ccc64ec7fd7792ac037a"))
	generator := must(new(edwards25519.Point).SetBytes(orderEight))
	point := edwards25519.NewIdentityPoint()
	for i := 1; i <= 8; i++ {
		point.Add(point, generator)
		if isIdentity := point.Equal(edwards25519.NewIdentityPoint()) == 1; isIdentity != (i == 8) {
			t.Fatal("the generator's order is not 8")
		}
		for _, sign := range []byte{0, 0x80} {
			key := point.Bytes()
			key[31] ^= sign
			if _, err := identity.FromBinary(ed25519Binary(key)); err == nil {
				t.Errorf("accepted %x", key)
			}
		}
	}
}

func TestEveryUnreducedEd25519KeyIsRefused(t *testing.T) {
	for low := 0xed; low <= 0xff; low++ {
		for _, top := range []byte{0x7f, 0xff} {
			key := slices.Concat([]byte{byte(low)}, bytes.Repeat([]byte{0xff}, 30), []byte{top})
			if _, err := identity.FromBinary(ed25519Binary(key)); err == nil {
				t.Errorf("accepted %x", key)
			}
		}
	}
}

func TestKeyOffItsCurveNeitherParsesNorVerifies(t *testing.T) {
	for name, binary := range map[string][]byte{
		"P-256, x = 1":   slices.Concat([]byte{0x80, 0x24, 2}, make([]byte, 31), []byte{1}),
		"P-256, x = p":   slices.Concat([]byte{0x80, 0x24, 2}, elliptic.P256().Params().P.Bytes()),
		"Ed25519, y = 2": ed25519Binary(append([]byte{2}, make([]byte, 31)...)),
	} {
		key := must(identity.DecodeDID("did:key:z" + base58.Encode(binary)))
		for _, text := range []string{key.DID(), key.Hex()} {
			if _, err := identity.Parse(text); err == nil || !strings.Contains(err.Error(), "curve") {
				t.Errorf("%s: got %v", name, err)
			}
		}
		if err := key.Verify(nil, bytes.Repeat([]byte{1}, 64)); !errors.Is(err, identity.ErrBadSignature) {
			t.Errorf("%s: got %v", name, err)
		}
	}
}

func TestParseForgivesWhatPeopleTypeAndParseDIDDoesNot(t *testing.T) {
	for _, keyType := range keyTypes {
		key := testKey(keyType, 1).Public()
		did, digits := key.DID(), key.Hex()
		for _, text := range []string{
			digits, strings.ToUpper(digits), "0x" + digits, digits[:8] + " " + digits[8:],
			" " + did + "\r\n", "DID:KEY:Z" + did[9:], "\ufeff" + did[:20] + "\u00a0\u200b" + did[20:],
		} {
			if got, err := identity.Parse(text); got != key {
				t.Errorf("Parse(%q) = %v, %v", text, got, err)
			}
			if _, err := identity.ParseDID(text); err == nil {
				t.Errorf("ParseDID accepted %q", text)
			}
		}
	}
}

func TestBadIdentityGetsAShortSafeError(t *testing.T) {
	key := testKey(identity.P256, 1).Public()
	did := key.DID()
	for _, text := range []string{
		"", " ", "alice", "did:web:example.com", "did:key:z", "\x1b[2J", "did:key:z\x1b[2J", "did:key:zé",
		did[:len(did)-1], did + "1", "did:key:z1" + did[9:], strings.ToLower(did), did + "#key",
		key.Hex()[1:], "04" + key.Hex()[2:], did + strings.Repeat("2", 200), strings.Repeat("a", 1<<20),
	} {
		_, err := identity.Parse(text)
		if err == nil || len(err.Error()) > 300 || strings.Contains(err.Error(), "\x1b") {
			t.Errorf("Parse(%.80q): got %v", text, err)
		}
	}
}

func TestKeySurvivesJSONAndBinary(t *testing.T) {
	for _, keyType := range keyTypes {
		key := testKey(keyType, 1).Public()
		var back identity.PublicKey
		if err := json.Unmarshal(must(json.Marshal(key)), &back); err != nil || back != key {
			t.Errorf("JSON gave %v, %v", back, err)
		}
		binary := key.Binary()
		sum := sha256.Sum256(binary)
		back = must(identity.FromBinary(binary))
		clear(binary)
		if back != key || back.Account() != identity.Account(sum[:20]) {
			t.Errorf("binary gave %v with account %v", back, back.Account())
		}
	}
}

func TestZeroKeyHasNoNames(t *testing.T) {
	var none identity.PublicKey
	if !none.IsZero() || none.DID()+none.Hex()+string(none.Type()) != "" {
		t.Errorf("got %q, %q, %q", none.DID(), none.Hex(), none.Type())
	}
}

func FuzzParse(f *testing.F) {
	for _, keyType := range keyTypes {
		f.Add(testKey(keyType, 1).Public().DID())
		f.Add(testKey(keyType, 1).Public().Hex())
	}
	f.Fuzz(func(t *testing.T, text string) {
		if key, err := identity.DecodeDID(text); err == nil && key.DID() != text {
			t.Errorf("%q is a second spelling of %s", text, key)
		}
		if key, err := identity.Parse(text); err == nil && must(identity.ParseDID(key.DID())) != key {
			t.Errorf("%q does not survive as a DID", text)
		}
	})
}

func FuzzFromBinary(f *testing.F) {
	for _, keyType := range keyTypes {
		f.Add(testKey(keyType, 1).Public().Binary(), bytes.Repeat([]byte{1}, 64))
	}
	f.Fuzz(func(t *testing.T, binary, sig []byte) {
		key, err := identity.FromBinary(binary)
		if err == nil && (!bytes.Equal(key.Binary(), binary) || key.Verify(nil, sig) == nil) {
			t.Errorf("%x changed, or verified %x", binary, sig)
		}
	})
}
