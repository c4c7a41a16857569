package statuslist

import (
	"encoding/json"
	"errors"
	"os"
	"testing"

	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/chain/outside"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func TestThePublishedListsDecode(t *testing.T) {
	raw, err := os.ReadFile(outside.Path(t, "status-list/vectors.json"))
	must(t, err)
	var vectors []struct {
		From, EncodedList string
		Bits              int
		Count             int   `json:"set_bits"`
		Set               []int `json:"set_indexes_msb_first"`
	}
	must(t, json.Unmarshal(raw, &vectors))
	if len(vectors) != 3 {
		t.Fatalf("there are %d vectors", len(vectors))
	}
	for _, v := range vectors {
		list, err := Decode(v.EncodedList)
		must(t, err)
		if list.size() != v.Bits || list.Count() != v.Count {
			t.Errorf("%s: %d of %d entries are set", v.From, list.Count(), list.size())
		}
		for _, index := range v.Set {
			if set, err := list.Get(index); !set {
				t.Errorf("%s: entry %d is not set: %v", v.From, index, err)
			}
		}
	}
}

func TestADecompressionBombIsRefused(t *testing.T) {
	for size, want := range map[int]error{maxSize / 8: nil, maxSize/8 + 1: errTooLarge, 32 << 20: errTooLarge} {
		if _, err := Decode((&List{make([]byte, size)}).Encode(Bitstring)); !errors.Is(err, want) {
			t.Errorf("%d bytes: %v", size, err)
		}
	}
}

func TestASignedListSpeaksOnlyForItsOwnEntries(t *testing.T) {
	key, list := identity.FromSeed(identity.Ed25519, [32]byte{1}), New(0)
	must(t, list.Set(9, true))
	for _, kind := range []Kind{List2021, Bitstring} {
		text, err := Credential{Kind: kind, URL: "urn:a", Issuer: "did:web:a", IssuedAt: 100, Expires: 200, List: list}.Sign(key)
		must(t, err)
		if _, err := Verify(text, identity.FromSeed(identity.Ed25519, [32]byte{2}).Public()); err == nil {
			t.Errorf("%s: another key passes", kind)
		}
		c, err := Verify(text+"\n", key.Public())
		must(t, err)
		if set, err := c.Lookup("did:web:a", Entry{URL: "urn:a", Index: 9}); !set || c.Kind != kind || c.IssuedAt != 100 || c.Expires != 200 {
			t.Errorf("read back as %+v, %v", c, err)
		}
		for _, e := range []Entry{{URL: "urn:b"}, {URL: "urn:a", Purpose: Suspension}, {URL: "urn:a", Index: minSize}, {URL: "urn:a", Index: -1}} {
			if _, err := c.Lookup("did:web:a", e); err == nil {
				t.Errorf("%s: it answers for %+v", kind, e)
			}
		}
		if _, err := c.Lookup("did:web:b", Entry{URL: "urn:a"}); err == nil {
			t.Errorf("%s: it answers for another issuer", kind)
		}
	}
}
