package store_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/repute-net/repute/store"
)

func TestRewindShowsEachEarlierStateAsItsSnapshotDoes(t *testing.T) {
	check := func(err error) {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
	}
	db, err := store.OpenBackend(store.NewMemory(), [32]byte{})
	check(err)
	defer db.Close()
	random := rand.New(rand.NewPCG(1, 0))
	key := func() []byte { return []byte{'a' + byte(random.IntN(3)), 'a' + byte(random.IntN(8))} }
	var befores []*store.Snapshot
	var undos [][]byte
	for round := range 30 {
		befores = append(befores, db.Snapshot())
		tx := db.Begin()
		for range 3 {
			tx.State().Delete(key())
			tx.State().Put(key(), []byte{byte(round)})
		}
		undo, err := tx.Undo()
		check(err)
		undos = append(undos, undo)
		check(tx.Commit(false))
	}
	slices.Reverse(befores)
	slices.Reverse(undos)
	read := func(r store.Reader, at, after []byte, limit int) (seen []string) {
		check(r.Scan(at[:1], after, func(key, value []byte) (bool, error) {
			seen = append(seen, fmt.Sprintf("%s=%x", key, value))
			return len(seen) < limit, nil
		}))
		value, err := r.Get(at)
		check(err)
		return append(seen, fmt.Sprintf("%t %x", value == nil, value))
	}
	now := db.Snapshot()
	defer now.Close()
	for i, before := range befores {
		rewound, err := store.Rewind(now.State(), uint64(i+1), func(back uint64) ([]byte, error) { return undos[back], nil })
		check(err)
		for n := range 40 {
			at, after, limit := key(), [][]byte{nil, key()}[n%2], 1+random.IntN(8)
			if got, want := read(rewound, at, after, limit), read(before.State(), at, after, limit); !slices.Equal(got, want) {
				t.Fatalf("%d back, at %s after %s: got %v, want %v", i+1, at, after, got, want)
			}
		}
		before.Close()
	}
}
