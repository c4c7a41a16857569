package bundle

import (
	"encoding/json"
	"testing"

	"github.com/repute-net/repute/chain/finality"
	"github.com/repute-net/repute/chain/forge"
	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/node/client/offline"
	"github.com/repute-net/repute/node/wire"
	"github.com/repute-net/repute/reputation/stored"
)

// BenchmarkVerify parses and verifies bundles at a million identities and 75 seats.
func BenchmarkVerify(b *testing.B) {
	keys, rotated := []identity.PublicKey{quantumKey(1)}, quantumKey(2)
	for i := range 1000 {
		keys = append(keys, forge.Key(1000+i).Public())
	}
	w := newWorld(b, finality.MaxSeats, 1_000_000, func(w *world) {
		for _, key := range keys {
			w.registerScored(key)
		}
		first := forge.Key(999).Public()
		w.registerScored(first)
		w.register(first.Account(), rotated, 170)
		w.alias(rotated, stored.Alias{Account: first.Account()})
		w.registerDave()
	})
	trusted, err := w.trail.Verify(w.genesis)
	must(b, err)
	encode := func(bundle wire.Bundle) []byte {
		file, err := json.Marshal(bundle)
		must(b, err)
		return file
	}
	short := func(s offline.Subject) []byte { return encode(w.bundleWith(finality.Trail{Final: w.trail.Final}, s)) }
	var largest []byte
	for _, key := range keys[1:] {
		if file := short(offline.Subject{Key: key}); len(file) > len(largest) {
			largest = file
		}
	}
	for _, c := range []struct {
		name  string
		file  []byte
		known *finality.Trusted
	}{
		{"identity", short(offline.Subject{Key: alice}), &trusted},
		{"largest-of-1000", largest, &trusted},
		{"device", short(offline.Subject{Key: device}), &trusted},
		{"new-key-no-score", short(offline.Subject{Key: newCarol}), &trusted},
		{"absent", short(offline.Subject{Key: unknown}), &trusted},
		{"mldsa-by-did", short(offline.Subject{Key: keys[0]}), &trusted},
		{"mldsa-by-words", short(offline.Subject{Words: keys[0].Account().Words()}), &trusted},
		{"mldsa-new-key", short(offline.Subject{Key: rotated}), &trusted},
		{"mldsa-new-key-no-score", short(offline.Subject{Key: newDave}), &trusted},
		{"mldsa-device-no-score", short(offline.Subject{Key: davesDevice}), &trusted},
		{"mldsa-absent", short(offline.Subject{Key: quantumKey(3)}), &trusted},
		{"from-genesis", encode(w.bundle(alice)), nil},
	} {
		b.Run(c.name, func(b *testing.B) {
			for b.Loop() {
				bundle, err := offline.Parse(c.file)
				must(b, err)
				_, err = offline.Verify(w.genesis, bundle, offline.Options{Now: then, Known: c.known})
				must(b, err)
			}
			b.ReportMetric(float64(len(c.file)), "bytes")
		})
	}
}
