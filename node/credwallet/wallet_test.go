package credwallet

import (
	"encoding/json"
	"strings"
	"testing"

	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/chain/refusal"
	"github.com/repute-net/repute/reputation/credential/sdjwt"
	"github.com/repute-net/repute/store"
)

func ok[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func fresh() *sdjwt.Credential {
	key := identity.FromSeed(identity.Ed25519, [32]byte{1})
	draft := sdjwt.Draft{Issuer: key.Public().DID(), Holder: key.Public(), Claims: map[string]json.RawMessage{"a": json.RawMessage("1")}}
	return ok(sdjwt.Parse(ok(sdjwt.Issue(key, draft))))
}

func TestAWalletIsBoundedAndLosesNoClaim(t *testing.T) {
	db := ok(store.OpenBackend(store.NewMemory(), [32]byte{}))
	defer db.Close()
	w, first := New(db), fresh()
	ok(w.Add(first))
	for range maxCredentials - 1 {
		ok(w.Add(fresh()))
	}
	if _, err := w.Add(fresh()); refusal.CodeOf(err) != Full {
		t.Errorf("a full wallet answers %v", err)
	}
	bare, _, _ := strings.Cut(first.String(), "~")
	ok(w.Add(ok(sdjwt.Parse(bare + "~"))))
	if kept := ok(New(db).Get(strings.ToUpper(ID(first)[:20]))); kept.String() != first.String() {
		t.Errorf("a copy with no disclosure replaced the credential: %s", kept)
	}
	if err := w.Remove(ID(first)); err != nil || len(ok(w.All())) != maxCredentials-1 {
		t.Errorf("removing gives %v", err)
	}
}
