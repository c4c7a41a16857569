package identity_test

import (
	"bytes"
	"slices"
	"strings"
	"testing"

	"github.com/repute-net/repute/chain/identity"
)

func TestAKeyFileKeepsItsSecretOrIsRefused(t *testing.T) {
	seen := map[[32]byte]bool{}
	for _, keyType := range []identity.KeyType{identity.P256, identity.Ed25519, identity.MLDSA65} {
		key := identity.FromSeed(keyType, [32]byte{1})
		if seen[key.Secret()] || key.Secret() == identity.FromSeed(keyType, [32]byte{2}).Secret() {
			t.Errorf("%s shares its secret", keyType)
		}
		seen[key.Secret()] = true
		var text []byte
		for _, want := range [][32]byte{key.OwnSecret(), {7}} {
			text, _ = key.Carrying(want).MarshalPEM()
			read, err := identity.ParsePEM(text)
			if err != nil || read.Secret() != want || read.OwnSecret() != key.Secret() {
				t.Fatalf("%s lost a secret in its file: %v", keyType, err)
			}
		}
		begin := []byte("-----BEGIN REPUTE")
		_, rest, _ := bytes.Cut(text, begin)
		block := slices.Concat(begin, rest)
		for name, damaged := range map[string][]byte{
			"cut":      text[:len(text)-30],
			"altered":  bytes.Replace(text, []byte("\nBwAAAA"), []byte("\nBwABAA"), 1),
			"repeated": append(bytes.Clone(text), block...),
		} {
			if _, err := identity.ParsePEM(damaged); err == nil || !strings.Contains(err.Error(), "REPUTE SECRET") {
				t.Errorf("%s, %s: %v", keyType, name, err)
			}
		}
	}
}
