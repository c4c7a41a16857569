package reputation

import (
	"reflect"
	"testing"

	"github.com/repute-net/repute/chain/event"
	"github.com/repute-net/repute/chain/forge"
)

func FuzzRecordsSurviveEncoding(f *testing.F) {
	key := forge.Key(1).Public()
	f.Add((&record{key: key, account: key.Account(), balance: 100}).encode())
	f.Add((&record{key: key, revoked: true, closed: event.ID{1}, challenge: &Challenge{Issuer: key}}).encode())
	f.Add((&totals{demand: 9, nextLease: 1 << 40}).encode())
	f.Fuzz(func(t *testing.T, raw []byte) {
		if r, err := decodeRecord(raw); err == nil {
			if again, err := decodeRecord(r.encode()); err != nil || !reflect.DeepEqual(r, again) {
				t.Errorf("%+v came back as %+v, %v", r, again, err)
			}
		}
		if counts, err := decodeTotals(raw); err == nil {
			if again, err := decodeTotals(counts.encode()); err != nil || *counts != *again {
				t.Errorf("%+v came back as %+v, %v", counts, again, err)
			}
		}
	})
}
