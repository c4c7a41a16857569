package keyring_test

import (
	"testing"

	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/node/datadir"
	"github.com/repute-net/repute/node/keyring"
	"github.com/repute-net/repute/node/wallet"
)

func TestNoKeyIsLostAndAStrangeKeyHasNoLineage(t *testing.T) {
	must := func(err error) {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
	}
	key := func(n byte) *identity.PrivateKey { return identity.FromSeed(identity.Ed25519, [32]byte{n}) }
	dir := datadir.Dir(t.TempDir())
	lineage := func(n byte) []*identity.PrivateKey {
		ring, err := keyring.Open(dir, key(n).Public())
		must(err)
		return ring.Keys()
	}
	_, err := wallet.Import(dir.KeyFile(), key(1))
	must(err)
	ring, err := keyring.Open(dir, key(1).Public())
	must(err)
	for _, n := range []byte{1, 2, 1} {
		must(ring.Keep(key(n)))
	}
	must(ring.Use(key(2)))
	if got := lineage(2); len(got) != 2 || got[0].Public() != key(1).Public() || got[1].Public() != key(2).Public() {
		t.Errorf("the lineage has %d keys, or the wrong ones", len(got))
	}
	if len(lineage(3)) != 0 {
		t.Error("a strange key inherited the lineage")
	}
	must(ring.Note(key(2).Public(), key(1).Public().Account()))
	if keyring.Account(dir, key(2).Public()) != key(1).Public().Account() || keyring.Account(dir, key(3).Public()) != key(3).Public().Account() {
		t.Error("the note names the wrong account")
	}
}
