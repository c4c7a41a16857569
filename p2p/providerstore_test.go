package p2p

import (
	"fmt"
	"slices"
	"testing"
	"testing/synctest"
	"time"
)

func TestAFloodOfProvidersIsBoundedAndDisplacesNobody(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		s := newProviderStore(providerLimits{total: 12, perSource: 8, perKey: 4, perKeyAndSource: 2})
		put := func(key byte, id, source string, favoured bool) error {
			return s.put(RecordKey{key}, provider{PeerID(id), source, favoured, time.Now().Add(ProviderLifetime)})
		}
		if err := put(0, "maker", "home", false); err != nil {
			t.Fatal(err)
		}
		for i := range 600 {
			_ = put(byte(i%200/10), fmt.Sprint("sybil", i), fmt.Sprint("subnet", i/200), false)
			if s.total > 12 || s.counts["subnet0"] > 8 || len(s.get(RecordKey{})) > 4 || s.bySource["subnet0"][RecordKey{}] > 2 {
				t.Fatalf("after %d records the store holds %v", i, s.byKey)
			}
		}
		if err := put(99, "late", "elsewhere", false); err != nil {
			t.Errorf("a newcomer finds no room: %v", err)
		}
		if err := put(0, "keeper", "trusted", true); err != nil || !slices.Contains(s.get(RecordKey{}), "maker") {
			t.Errorf("the key has %q: %v", s.get(RecordKey{}), err)
		}
		time.Sleep(ProviderLifetime)
		if err := put(1, "maker", "home", false); err != nil || s.total != 1 || len(s.byKey)+len(s.bySource)+len(s.counts) != 3 {
			t.Errorf("expired records remain: %v, %v", s.byKey, err)
		}
	})
}

func TestAMalformedListOfProvidersNamesNobody(t *testing.T) {
	for _, list := range []string{"\x05ab", "\x00", "\x03abc"} {
		if ids := parseProviders([]byte(list)); ids != nil {
			t.Errorf("%q names %v", list, ids)
		}
	}
}
