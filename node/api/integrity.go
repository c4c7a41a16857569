package api

import (
	"bytes"
	"errors"
	"fmt"
	"log/slog"
	"sync"
	"sync/atomic"
	"time"

	"github.com/repute-net/repute/chain"
	"github.com/repute-net/repute/store"
)

// However large the state and however often it is asked, an auditor reads at
// most auditStretch records each way in each auditRest.
const (
	auditStretch = 256
	auditRest    = time.Second
)

// auditor checks that the store has the root that the head names. A root in
// memory would not show damage to the disk, so it also reads the records back,
// a stretch at a time and round and round.
type auditor struct {
	log *slog.Logger
	// damaged starts false, since a chain opens only on a state that matches.
	damaged atomic.Bool

	auditing sync.Mutex
	due      time.Time
	// after is the last record found good. It never passes a bad one, so a
	// finding stands for as long as the damage does.
	after   []byte
	finding error
	// present is the same for the search for lost records, which a scan can't see.
	present string
}

// auditable is a state as a view or a snapshot shows it.
type auditable interface {
	State() store.Reader
	FindLost(after string, limit int) (next string, err error)
}

// intact never waits for another caller's audit: it gives the last verdict.
func (a *auditor) intact(c *chain.Chain) bool {
	if !a.auditing.TryLock() {
		return !a.damaged.Load()
	}
	defer a.auditing.Unlock()
	view := c.View()
	defer view.Close()
	err := errors.Join(checkRoot(view), a.readBack(view, time.Now()))
	if was := a.damaged.Swap(err != nil); err != nil && !was {
		a.log.Error("the stored state is damaged; restore a backup, or remove the chain and sync again", "error", err)
	}
	return err == nil
}

func checkRoot(view *chain.View) error {
	root, err := view.StateRoot()
	if err == nil && root != view.Head().Header.StateRoot {
		return errors.New("its root is not the one that the head block names")
	}
	return err
}

// readBack checks the next stretch if one is due, and returns the latest finding.
func (a *auditor) readBack(view auditable, now time.Time) error {
	if now.Before(a.due) {
		return a.finding
	}
	a.due = now.Add(auditRest)
	state, checked := view.State(), 0
	a.finding = state.Scan(nil, a.after, func(key, stored []byte) (bool, error) {
		// Get answers only with what the root commits to, and Scan with what the disk holds.
		committed, err := state.Get(key)
		if err != nil {
			return false, err
		}
		if !bytes.Equal(stored, committed) {
			return false, fmt.Errorf("the root does not cover record %x: %w", key, store.ErrDamaged)
		}
		a.after, checked = key, checked+1
		return checked < auditStretch, nil
	})
	if a.finding == nil && checked < auditStretch {
		a.after = nil
	}
	if a.finding == nil {
		a.present, a.finding = view.FindLost(a.present, auditStretch)
	}
	return a.finding
}
