package store

import (
	"errors"
	"fmt"
	"log/slog"
	"sync"
)

// DB is one network's database. It is safe for concurrent use.
type DB struct {
	backend Backend

	// writing orders commits. It guards nothing that a reader needs.
	writing sync.Mutex

	mu      sync.Mutex
	current *version
	failure error
	failed  chan struct{}
}

// Open opens the database in dir, or creates it for the given network.
func Open(dir string, network [32]byte, log *slog.Logger) (*DB, error) {
	backend, err := OpenDisk(dir, log)
	if err != nil {
		return nil, err
	}
	db, err := OpenBackend(backend, network)
	if err != nil {
		return nil, fmt.Errorf("can't open %s: %w", dir, err)
	}
	return db, nil
}

// OpenBackend is Open on any Backend. It closes b if it fails, and otherwise
// the DB does.
func OpenBackend(b Backend, network [32]byte) (*DB, error) {
	b = &gatedBackend{inner: b}
	if err := prepare(b, network, migrations); err != nil {
		return nil, errors.Join(err, b.Close())
	}
	view := b.View()
	first, err := loadVersion(view)
	if err != nil {
		view.Close()
		return nil, errors.Join(err, b.Close())
	}
	return &DB{backend: b, current: first, failed: make(chan struct{})}, nil
}

// Close waits for reads and writes under way, and makes every commit durable.
// Snapshots and transactions that are still open then answer ErrClosed to
// all that needs the disk.
func (db *DB) Close() error { return db.backend.Close() }

// Sync makes every commit so far durable.
func (db *DB) Sync() error {
	db.writing.Lock()
	defer db.writing.Unlock()
	return db.write(nil, true)
}

// Failed is closed once a commit has failed in a way that leaves unknown what
// is on disk. From then on readers see the last good commit, and every commit
// returns Err, until the database is opened again.
func (db *DB) Failed() <-chan struct{} { return db.failed }

// Err returns nil until Failed is closed, and then ErrMustReopen with the cause.
func (db *DB) Err() error {
	db.mu.Lock()
	defer db.mu.Unlock()
	return db.failure
}

// write passes a batch to the backend. The caller holds db.writing.
func (db *DB) write(batch []Change, sync bool) error {
	if err := db.Err(); err != nil {
		return err
	}
	err := db.backend.Write(batch, sync)
	if err == nil || errors.Is(err, errTooLarge) || errors.Is(err, ErrClosed) {
		return err
	}
	db.mu.Lock()
	defer db.mu.Unlock()
	db.failure = fmt.Errorf("%w: %w", ErrMustReopen, err)
	close(db.failed)
	return db.failure
}

// acquire returns the latest version, which the caller must release.
func (db *DB) acquire() *version {
	db.mu.Lock()
	defer db.mu.Unlock()
	db.current.users.Add(1)
	return db.current
}

// publish makes next the latest version.
func (db *DB) publish(next *version) {
	db.mu.Lock()
	previous := db.current
	db.current = next
	db.mu.Unlock()
	previous.release()
}

func (db *DB) isCurrent(v *version) bool {
	db.mu.Lock()
	defer db.mu.Unlock()
	return db.current == v
}
