package identity_test

import (
	"bytes"
	"crypto/x509/pkix"
	"encoding/asn1"
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/cloudflare/circl/sign/mldsa/mldsa65"
	"github.com/mr-tron/base58"

	"github.com/repute-net/repute/chain/identity"
)

// countingSeed is 00 01 ... 1f, the seed of RFC 9881's examples.
func countingSeed() (seed [32]byte) {
	for i := range seed {
		seed[i] = byte(i)
	}
	return seed
}

func mldsaBinary(key []byte) []byte { return append([]byte{0x91, 0x24}, key...) }

// mldsaPEM wraps a private key for the parameter set whose OID ends in set.
func mldsaPEM(set int, inner []byte) []byte {
	return []byte(pemText("PRIVATE KEY", must(asn1.Marshal(struct {
		Version   int
		Algorithm pkix.AlgorithmIdentifier
		Key       []byte
	}{Algorithm: pkix.AlgorithmIdentifier{Algorithm: asn1.ObjectIdentifier{2, 16, 840, 1, 101, 3, 4, 3, set}}, Key: inner}))))
}

func TestMLDSAKeyIsWrittenInTheSeedForm(t *testing.T) {
	const example = `-----BEGIN PRIVATE KEY-----
MDQCAQAwCwYJYIZIAWUDBAMSBCKAIAABAgMEBQYHCAkKCwwNDg8QERITFBUWFxgZ
GhscHR4f
-----END PRIVATE KEY-----
`
	key := identity.FromSeed(identity.MLDSA65, countingSeed())
	if got := must(key.MarshalPEM()); string(got) != example {
		t.Errorf("wrote %s", got)
	}
	if got := must(identity.ParsePEM([]byte(example))); got.Public() != key.Public() {
		t.Errorf("read %v", got)
	}
}

func TestMLDSAKeyFileMustHoldItsSeed(t *testing.T) {
	seed := countingSeed()
	public, secret := mldsa65.NewKeyFromSeed(&seed)
	both := func(seed, expanded []byte) []byte {
		return must(asn1.Marshal(struct{ Seed, Expanded []byte }{seed, expanded}))
	}
	key, err := identity.ParsePEM(mldsaPEM(18, both(seed[:], secret.Bytes())))
	if err != nil || !bytes.Equal(key.Public().Binary(), mldsaBinary(public.Bytes())) {
		t.Fatalf("the form with both gave %v, %v", key, err)
	}
	seedOnly := append([]byte{0x80, 32}, seed[:]...)
	for _, c := range []struct {
		want string
		text []byte
	}{
		{"lacks the seed", mldsaPEM(18, must(asn1.Marshal(secret.Bytes())))},
		{"don't match", mldsaPEM(18, both(make([]byte, 32), secret.Bytes()))},
		{"don't match", mldsaPEM(18, both(seed[:], nil))},
		{"corrupt", mldsaPEM(18, both(seed[:31], secret.Bytes()))},
		{"corrupt", mldsaPEM(18, append([]byte{0x80, 31}, seed[:31]...))},
		{"corrupt", mldsaPEM(18, append(slices.Clone(seedOnly), 0))},
		{"corrupt", mldsaPEM(18, nil)},
		{"not of a supported type", mldsaPEM(17, seedOnly)},
	} {
		if _, err := identity.ParsePEM(c.text); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("got %v, want %q", err, c.want)
		}
	}
}

func TestMLDSASignatureIsPureAndHasOneSpelling(t *testing.T) {
	seed, message := countingSeed(), []byte("message")
	public, secret := mldsa65.NewKeyFromSeed(&seed)
	key := identity.FromSeed(identity.MLDSA65, seed)
	sig := must(key.Sign(message))
	if !mldsa65.Verify(public, message, nil, sig) || !bytes.Equal(sig, must(key.Sign(message))) {
		t.Fatal("the signature is not deterministic ML-DSA with an empty context")
	}
	// A signature ends with room for 55 hints, and then where each of 6 rows ends.
	const hints = mldsa65.SignatureSize - 55 - 6
	if firstRow, all := sig[hints+55], sig[len(sig)-1]; firstRow < 2 || all == 55 {
		t.Fatal("this signature has no hints to swap, or no padding")
	}
	swapped, padded, inContext := slices.Clone(sig), slices.Clone(sig), make([]byte, len(sig))
	swapped[hints], swapped[hints+1] = sig[hints+1], sig[hints]
	padded[hints+54] = 1
	if err := mldsa65.SignTo(secret, message, []byte("other"), false, inContext); err != nil {
		t.Fatal(err)
	}
	for name, other := range map[string][]byte{"swapped hints": swapped, "dirty padding": padded, "another context": inContext} {
		if err := key.Public().Verify(message, other); !errors.Is(err, identity.ErrBadSignature) {
			t.Errorf("%s: got %v", name, err)
		}
	}
}

func TestMLDSAKeyWithoutASecretIsRefused(t *testing.T) {
	key := make([]byte, mldsa65.PublicKeySize)
	copy(key, bytes.Repeat([]byte{7}, 32))
	if _, err := identity.FromBinary(mldsaBinary(key)); err == nil || !strings.Contains(err.Error(), "anyone could sign") {
		t.Errorf("got %v", err)
	}
}

func TestLongDIDIsPlainBase58(t *testing.T) {
	random := rand.NewChaCha8([32]byte{1})
	keys := [][]byte{bytes.Repeat([]byte{0xff}, mldsa65.PublicKeySize), append(make([]byte, mldsa65.PublicKeySize-1), 1)}
	for range 50 {
		key := make([]byte, mldsa65.PublicKeySize)
		must(random.Read(key))
		keys = append(keys, key)
	}
	for _, raw := range keys {
		key := must(identity.FromBinary(mldsaBinary(raw)))
		if did := key.DID(); did != "did:key:z"+base58.Encode(mldsaBinary(raw)) || must(identity.ParseDID(did)) != key {
			t.Fatalf("%v has the DID %.60s", key, did)
		}
		for _, text := range []string{key.DID(), key.Hex()} {
			if got, ok := identity.DecodePlain([]byte(text)); !ok || got != key {
				t.Fatalf("DecodePlain(%.60s) = %v", text, got)
			}
		}
	}
}

func TestLongKeyIsShortInMessages(t *testing.T) {
	secret := testKey(identity.MLDSA65, 1)
	key := secret.Public()
	name := "ml-dsa-65:" + key.Account().String()
	if got := fmt.Sprintf("%v, %+v", key, secret); got != name+", private key of "+name {
		t.Errorf("got %.200s", got)
	}
	did := key.DID()
	for _, text := range []string{name, did[:len(did)-1], did + "1", strings.ToLower(did), key.Hex()[2:]} {
		if _, err := identity.Parse(text); err == nil || len(err.Error()) > 300 {
			t.Errorf("Parse(%.80q): got %.400v", text, err)
		}
	}
}

func TestKeyTypeIsReadAsPeopleWriteIt(t *testing.T) {
	for _, name := range []string{"ml-dsa-65", "ML-DSA-65", " mldsa65\n", "ML_DSA_65", "ML-DSA 65"} {
		if got, err := identity.ParseKeyType(name); got != identity.MLDSA65 {
			t.Errorf("%q: got %q, %v", name, got, err)
		}
	}
	if got, err := identity.ParseKeyType("ml-dsa-44"); err == nil {
		t.Errorf("ml-dsa-44: got %q", got)
	}
}

func BenchmarkDID(b *testing.B) {
	for _, keyType := range keyTypes {
		key := testKey(keyType, 1).Public()
		did := key.DID()
		b.Run("encode/"+string(keyType), func(b *testing.B) {
			for b.Loop() {
				key.DID()
			}
		})
		b.Run("decode/"+string(keyType), func(b *testing.B) {
			for b.Loop() {
				must(identity.DecodeDID(did))
			}
		})
	}
}
