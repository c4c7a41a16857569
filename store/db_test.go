package store

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/repute-net/repute/store/smt"
)

func TestOpenRefusesALockedFolderAndAnotherNetwork(t *testing.T) {
	dir := t.TempDir()
	db := openIn(t, dir)
	if _, err := Open(dir, testNetwork, nil); !errors.Is(err, errLocked) {
		t.Errorf("second open: %v", err)
	}
	check(t, db.Close())
	if _, err := Open(dir, [32]byte{2}, nil); !errors.Is(err, ErrOtherNetwork) {
		t.Errorf("other network: %v", err)
	}
	openIn(t, dir)
}

func TestOpenRefusesWhatItCannotTrust(t *testing.T) {
	for name, c := range map[string]struct {
		change Change
		want   error
	}{
		"newer format":   {formatRecord(uint32(len(migrations)) + 2), errNewerFormat},
		"no format":      {Change{Key: formatKey}, ErrDamaged},
		"no network":     {Change{Key: networkKey}, ErrDamaged},
		"altered record": {Change{stateSpace.key([]byte("a")), []byte("2")}, ErrDamaged},
		"lost record":    {Change{Key: stateSpace.key([]byte("a"))}, ErrDamaged},
		"overlong key":   {Change{stateSpace.key(make([]byte, 300)), []byte("2")}, ErrDamaged},
	} {
		memory := NewMemory()
		check(t, commitPair(openOn(t, memory), "a", "1", true))
		check(t, memory.Write([]Change{c.change}, true))
		if _, err := OpenBackend(memory, testNetwork); !errors.Is(err, c.want) {
			t.Errorf("%s: %v", name, err)
		}
	}
}

func TestARecordDamagedWhileRunningNeverGivesAWrongAnswer(t *testing.T) {
	kept := strings.Repeat("1", smt.MaxKeptBytes)
	for _, damaged := range [][]byte{nil, []byte("2")} {
		memory := NewMemory()
		db := openOn(t, memory)
		check(t, commitPair(db, "short", kept, true))
		check(t, commitPair(db, "long", kept+"1", true))
		check(t, memory.Write([]Change{{stateSpace.key([]byte("long")), damaged}, {stateSpace.key([]byte("short")), damaged}}, true))
		check(t, commitPair(db, "b", "1", true))
		state := db.Snapshot().State()
		if value, err := state.Get([]byte("short")); err != nil || string(value) != kept {
			t.Errorf("the value that the tree keeps: got %q, %v", value, err)
		}
		if value, err := state.Get([]byte("long")); !errors.Is(err, ErrDamaged) {
			t.Errorf("the value that only the disk has: got %q, %v", value, err)
		}
	}
}

func TestMigrationsRunInOrderAndResume(t *testing.T) {
	memory := NewMemory()
	check(t, prepare(memory, testNetwork, nil))
	var ran []int
	interrupted := errors.New("interrupted")
	step := func(n int, err error) migration {
		return func(Backend) error {
			ran = append(ran, n)
			return err
		}
	}
	if err := prepare(memory, testNetwork, []migration{step(1, nil), step(2, interrupted)}); !errors.Is(err, interrupted) {
		t.Fatalf("got %v", err)
	}
	steps := []migration{step(1, nil), step(2, nil)}
	check(t, prepare(memory, testNetwork, steps))
	check(t, prepare(memory, testNetwork, steps))
	check(t, prepare(NewMemory(), testNetwork, steps))
	if !slices.Equal(ran, []int{1, 2, 2}) {
		t.Fatalf("ran %v", ran)
	}
}

func TestOpenSurvivesLogsLeftEmptyByAKill(t *testing.T) {
	dir := t.TempDir()
	db := openIn(t, dir)
	check(t, commitPair(db, "a", "1", true))
	root := rootOf(t, db)
	check(t, db.Close())
	for _, name := range []string{"00007.mem", "000007.vlog"} {
		check(t, os.WriteFile(filepath.Join(dir, name), nil, 0o600))
	}
	if rootOf(t, openIn(t, dir)) != root {
		t.Fatal("the root changed")
	}
}

func TestUseAfterCloseIsAnError(t *testing.T) {
	eachBackend(t, func(t *testing.T, open func() *DB) {
		db := open()
		closed, outliving := db.Snapshot(), db.Snapshot()
		defer outliving.Close()
		closed.Close()
		closed.Close()
		_, closedErr := closed.Data().Get([]byte("a"))
		check(t, commitPair(db, "a", "1", true))
		check(t, db.Close())
		_, localErr := db.Local().Get([]byte("a"))
		scanErr := outliving.Data().Scan(nil, nil, nil)
		for i, err := range []error{closedErr, localErr, scanErr, commitPair(db, "b", "1", true), db.Sync()} {
			if !errors.Is(err, ErrClosed) {
				t.Errorf("use %d: %v", i, err)
			}
		}
	})
}

func TestLocalRecordsLastAndStayApart(t *testing.T) {
	eachBackend(t, func(t *testing.T, open func() *DB) {
		db, random := open(), rand.New(rand.NewPCG(1, 0))
		check(t, commitPair(db, "a", "chain", false))
		check(t, db.Local().Put([]byte("a"), []byte("own")))
		check(t, db.Local().Put([]byte("b"), []byte("own")))
		check(t, db.Local().Delete([]byte("b")))
		check(t, db.Close())
		db = open()
		model{"a": "own"}.mustMatch(t, random, db.Local())
		model{"a": "chain"}.mustMatch(t, random, db.Snapshot().State())
		model{"a": "chain"}.mustMatch(t, random, db.Snapshot().Data())
	})
}

// What the grouping backend has passed on is what a power cut would leave.
func TestCrashLosesOnlyTheLatestUnsyncedCommits(t *testing.T) {
	disk, random := NewMemory(), rand.New(rand.NewPCG(1, 0))
	db := openOn(t, newGroupedBackend(disk))
	roots := [][32]byte{rootOf(t, db)}
	synced, everBehind := 0, false
	for i := 1; i <= 60; i++ {
		tx := db.Begin()
		tx.State().Put(fmt.Append(nil, i), []byte("1"))
		tx.Data().Put([]byte("block"), make([]byte, 1+maxGroupBytes>>random.IntN(6)))
		check(t, tx.Commit(i%20 == 0))
		if i%20 == 7 {
			check(t, db.Sync())
		}
		if i%20 == 0 || i%20 == 7 {
			synced = i
		}
		roots = append(roots, rootOf(t, db))
		survived := slices.Index(roots, rootOf(t, openOn(t, disk)))
		if survived < synced {
			t.Fatalf("after commit %d the disk is at %d, but %d was synced", i, survived, synced)
		}
		everBehind = everBehind || survived < i
	}
	if !everBehind {
		t.Fatal("no commit was ever grouped")
	}
}
