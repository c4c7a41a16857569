package store

import (
	"bytes"
	"errors"
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"strings"
	"sync"
	"testing"

	ics23 "github.com/cosmos/ics23/go"
)

func TestCommitsSurviveReopeningAndUndoRestoresEachRoot(t *testing.T) {
	eachBackend(t, func(t *testing.T, open func() *DB) {
		random := rand.New(rand.NewPCG(1, 0))
		type block struct {
			undo        []byte
			rootBefore  [32]byte
			stateBefore model
		}
		var blocks []block
		db, state, data := open(), model{}, model{}
		for height := range 30 {
			b := block{rootBefore: rootOf(t, db), stateBefore: maps.Clone(state)}
			tx := db.Begin()
			scramble(random, tx.State(), state)
			scramble(random, tx.Data(), data)
			root, err := tx.Root()
			check(t, err)
			b.undo, err = tx.Undo()
			check(t, err)
			check(t, tx.Commit(height%4 == 0))
			blocks = append(blocks, b)
			if height%11 == 10 {
				check(t, db.Close())
				db = open()
			}
			if rootOf(t, db) != root {
				t.Fatalf("block %d: the root is not the one that the transaction gave", height)
			}
			snapshot := db.Snapshot()
			state.mustMatch(t, random, snapshot.State())
			data.mustMatch(t, random, snapshot.Data())
			snapshot.Close()
		}
		for height, b := range slices.Backward(blocks) {
			tx := db.Begin()
			check(t, tx.Revert(b.undo))
			b.stateBefore.mustMatch(t, random, tx.State())
			check(t, tx.Commit(false))
			if rootOf(t, db) != b.rootBefore {
				t.Fatalf("undoing block %d did not restore the root", height)
			}
		}
	})
}

func TestRootFollowsEditsAndDiscardLeavesNoTrace(t *testing.T) {
	db := openOn(t, NewMemory())
	check(t, commitPair(db, "a", "1", false))
	before := rootOf(t, db)
	tx := db.Begin()
	expectChanged := func(want bool) {
		t.Helper()
		root, err := tx.Root()
		check(t, err)
		if (root != before) != want || rootOf(t, db) != before {
			t.Fatalf("transaction's root %x, database's %x, at first %x", root, rootOf(t, db), before)
		}
	}
	mark := tx.State().Mark()
	tx.State().Put([]byte("b"), []byte("2"))
	expectChanged(true)
	tx.State().Rollback(mark)
	expectChanged(false)
	tx.State().Delete([]byte("a"))
	expectChanged(true)
	tx.Discard()
	if err := tx.Commit(false); !errors.Is(err, ErrClosed) || rootOf(t, db) != before {
		t.Fatalf("Commit after Discard: %v", err)
	}
}

func TestOverlappingTransactionCannotCommit(t *testing.T) {
	db := openOn(t, NewMemory())
	late := db.Begin()
	late.State().Put([]byte("b"), []byte("2"))
	check(t, commitPair(db, "a", "1", false))
	if err := late.Commit(false); !errors.Is(err, errStale) {
		t.Fatalf("got %v", err)
	}
}

func TestSnapshotsStayConsistentDuringCommits(t *testing.T) {
	eachBackend(t, func(t *testing.T, open func() *DB) {
		db := open()
		check(t, commitPair(db, "k", "first", true))
		first := db.Snapshot()
		defer first.Close()
		var readers sync.WaitGroup
		for range 3 {
			readers.Go(func() {
				for range 300 {
					snapshot := db.Snapshot()
					if _, err := provenValue(snapshot, []byte("k")); err != nil {
						t.Error(err)
					}
					snapshot.Close()
				}
			})
		}
		for i := range 200 {
			check(t, commitPair(db, "k", fmt.Sprint(i), i%50 == 0))
		}
		readers.Wait()
		if value, err := provenValue(first, []byte("k")); value != "first" {
			t.Fatalf("the first snapshot now holds %q, %v", value, err)
		}
	})
}

// provenValue returns key's value in the data, once the state proves the same.
func provenValue(s *Snapshot, key []byte) (string, error) {
	value, getErr := s.Data().Get(key)
	root, rootErr := s.Root()
	proof, err := s.Prove(key)
	if err = errors.Join(getErr, rootErr, err); err != nil {
		return "", err
	}
	if !ics23.VerifyMembership(ics23.SmtSpec, root[:], proof, key, value) {
		return "", fmt.Errorf("the state does not prove the data's value %q", value)
	}
	return string(value), nil
}

// Values just under the threshold are the worst: they count in full.
func TestWorstLegalBlockFitsOneTransaction(t *testing.T) {
	db := openIn(t, t.TempDir())
	for _, fill := range []byte("12") {
		tx := db.Begin()
		for i := range 7000 {
			tx.State().Put(fmt.Appendf(nil, "%064d", i), bytes.Repeat([]byte{fill}, valueLogThreshold-1))
		}
		for i := range 4000 {
			tx.Data().Put(fmt.Appendf(nil, "%064d", i), bytes.Repeat([]byte{fill}, 96))
		}
		undo, err := tx.Undo()
		check(t, err)
		tx.Data().Put([]byte("undo"), undo)
		tx.Data().Put([]byte("block"), make([]byte, 1<<20))
		check(t, tx.Commit(true))
	}
}

func TestInputPastALimitIsRefusedAndHarmsNothing(t *testing.T) {
	db := openIn(t, t.TempDir())
	huge := db.Begin()
	for i := range 40_000 {
		huge.Data().Put(fmt.Append(nil, i), []byte("1"))
	}
	huge.State().Put([]byte("a"), []byte("1"))
	if err := huge.Commit(true); !errors.Is(err, errTooLarge) {
		t.Errorf("40,000 records: %v", err)
	}
	if err := db.Local().Put([]byte("a"), make([]byte, MaxValueBytes+1)); !errors.Is(err, errTooLarge) {
		t.Errorf("a huge value: %v", err)
	}
	for _, key := range []string{"", strings.Repeat("k", 256)} {
		if err := commitPair(db, key, "1", true); err == nil {
			t.Errorf("a key of %d bytes was taken", len(key))
		}
	}
	if rootOf(t, db) != [32]byte{} {
		t.Error("a refused commit changed the root")
	}
	check(t, commitPair(db, strings.Repeat("k", 255), "1", true))
}
