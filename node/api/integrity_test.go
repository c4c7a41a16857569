package api

import (
	"errors"
	"fmt"
	"testing"
	"time"

	"github.com/repute-net/repute/store"
)

// counted is a state that counts the records read back.
type counted struct {
	store.Reader
	reads int
}

func (c *counted) Get(key []byte) ([]byte, error) {
	c.reads++
	return c.Reader.Get(key)
}

type countedView struct {
	*store.Snapshot
	state *counted
}

func (v countedView) State() store.Reader { return v.state }

// alterable is a disk whose records can change under an open view.
type alterable struct{ *store.Memory }

func (a alterable) View() store.View { return liveView(a) }

type liveView alterable

func (v liveView) Get(key []byte) ([]byte, error) { return v.Memory.View().Get(key) }

func (v liveView) Scan(prefix, after []byte, visit func(key, value []byte) (bool, error)) error {
	return v.Memory.View().Scan(prefix, after, visit)
}

func (liveView) Close() {}

func TestAnAuditReadsLittleAtATimeYetReachesEveryRecord(t *testing.T) {
	must := func(err error) {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
	}
	const records = 2*auditStretch + 10
	disk := alterable{store.NewMemory()}
	db, err := store.OpenBackend(disk, [32]byte{1})
	must(err)
	defer db.Close()
	tx := db.Begin()
	defer tx.Discard()
	for i := range records {
		tx.State().Put(fmt.Appendf(nil, "%04d", i), []byte("sound"))
	}
	must(tx.Commit(false))
	snapshot := db.Snapshot()
	defer snapshot.Close()

	var a auditor
	state, now := &counted{Reader: snapshot.State()}, time.Now()
	view := countedView{snapshot, state}
	next := func(wantReads int) error {
		t.Helper()
		state.reads, now = 0, now.Add(auditRest)
		first, again := a.readBack(view, now), a.readBack(view, now)
		if state.reads != wantReads || !errors.Is(again, first) {
			t.Fatalf("two audits at once read %d records, want %d; they found %v and %v", state.reads, wantReads, first, again)
		}
		return first
	}
	for _, reads := range []int{auditStretch, auditStretch, 10} {
		must(next(reads))
	}

	must(disk.Write([]store.Change{{Key: fmt.Appendf(nil, "s%04d", auditStretch+4), Value: []byte("rotten")}}, true))
	must(next(auditStretch))
	for _, reads := range []int{5, 1, 1} {
		if err := next(reads); !errors.Is(err, store.ErrDamaged) {
			t.Fatalf("the audit found %v, want the damage", err)
		}
	}
}

func TestAnAuditFindsARecordThatTheDiskLost(t *testing.T) {
	const records = 2*auditStretch + 10
	for _, lost := range []int{0, 1, 2, records - 1} {
		disk := alterable{store.NewMemory()}
		db, err := store.OpenBackend(disk, [32]byte{1})
		if err != nil {
			t.Fatal(err)
		}
		tx := db.Begin()
		for i := range records {
			tx.State().Put(fmt.Appendf(nil, "%04d", i), []byte("sound"))
		}
		if err := errors.Join(tx.Commit(false), disk.Write([]store.Change{{Key: fmt.Appendf(nil, "s%04d", lost)}}, true)); err != nil {
			t.Fatal(err)
		}
		var a auditor
		snapshot, now := db.Snapshot(), time.Now()
		for round := range 6 {
			now = now.Add(auditRest)
			if err := a.readBack(snapshot, now); round >= 2 && !errors.Is(err, store.ErrDamaged) {
				t.Errorf("with record %d lost, audit %d found %v", lost, round+1, err)
			}
		}
		snapshot.Close()
		if err := db.Close(); err != nil {
			t.Fatal(err)
		}
	}
}
