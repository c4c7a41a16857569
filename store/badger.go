package store

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"strings"
	"sync"
	"time"

	"github.com/dgraph-io/badger/v4"
	"github.com/dgraph-io/badger/v4/options"
)

const (
	// memTableBytes is as small as the worst legal block allows: a transaction
	// may fill 15% of it.
	memTableBytes = 20 << 20
	// valueLogThreshold sends blocks and undo data to the value log, where
	// compaction does not copy them, and where they don't count toward the size
	// of a transaction.
	valueLogThreshold = 256
	valueLogFileBytes = 32 << 20

	collectEvery = 10 * time.Minute
	// collectRatio is the share of garbage at which a value log is rewritten.
	collectRatio = 0.5
	// openAttempts covers one empty file each for the memtables and value log.
	openAttempts = 5
)

// badgerBackend makes every write durable, whatever the caller asks. Badger's
// own unsynced writes reach the disk in any order, so a power cut could keep a
// later one and lose an earlier. groupedBackend wins back the speed.
type badgerBackend struct {
	db            *badger.DB
	stopCollector context.CancelFunc
	collector     sync.WaitGroup
}

// OpenDisk opens or creates the Backend that Open uses.
func OpenDisk(dir string, log *slog.Logger) (Backend, error) {
	if log == nil {
		log = slog.New(slog.DiscardHandler)
	}
	db, err := openBadger(badgerOptions(dir, log))
	if err != nil {
		return nil, fmt.Errorf("can't open %s: %w", dir, err)
	}
	ctx, cancel := context.WithCancel(context.Background())
	b := &badgerBackend{db: db, stopCollector: cancel}
	b.collector.Go(func() { b.collectGarbage(ctx, log) })
	b.collector.Go(func() { paceCompactors(ctx, db, paceEvery) })
	return newGroupedBackend(b), nil
}

// Compact merges the tables of a database that nobody has open, which drops the
// replaced records, also from the value log. A running node gets there in time.
func Compact(dir string) error {
	db, err := openBadger(badgerOptions(dir, slog.New(slog.DiscardHandler)).WithCompactL0OnClose(true))
	if err != nil {
		return fmt.Errorf("can't open %s: %w", dir, err)
	}
	for err = db.Flatten(1); err == nil; {
		err = db.RunValueLogGC(collectRatio)
	}
	if errors.Is(err, badger.ErrNoRewrite) {
		err = nil
	}
	return errors.Join(err, db.Close())
}

func badgerOptions(dir string, log *slog.Logger) badger.Options {
	return badger.DefaultOptions(dir).
		WithLogger(badgerLog{log}).
		WithMetricsEnabled(false).
		WithSyncWrites(true).
		WithDetectConflicts(false).
		WithMemTableSize(memTableBytes).
		WithNumMemtables(2).
		WithNumCompactors(2).
		WithValueThreshold(valueLogThreshold).
		WithValueLogFileSize(valueLogFileBytes).
		WithVerifyValueChecksum(true).
		WithChecksumVerificationMode(options.OnBlockRead).
		// Keys and hashes don't compress, and uncompressed tables need no cache
		// beside the operating system's.
		WithCompression(options.None).
		WithBlockCacheSize(0)
}

// openBadger tells badger's errors apart by their text, which is all they keep.
func openBadger(opts badger.Options) (db *badger.DB, err error) {
	for range openAttempts {
		db, err = badger.Open(opts)
		switch {
		case err == nil:
			return db, nil
		case strings.Contains(err.Error(), "Another process is using this Badger database"):
			return nil, errLocked
		case strings.Contains(err.Error(), "Create a new file"):
			// A kill while badger creates or removes a log leaves it empty.
			// Badger then repairs that file, yet reports a failure.
		default:
			return nil, err
		}
	}
	return nil, err
}

func (b *badgerBackend) View() View { return badgerView{b.db.NewTransaction(false)} }

func (b *badgerBackend) Write(changes []Change, _ bool) error {
	err := b.db.Update(func(txn *badger.Txn) (err error) {
		for _, change := range changes {
			if change.Value == nil {
				err = txn.Delete(change.Key)
			} else {
				err = txn.Set(change.Key, change.Value)
			}
			if err != nil {
				return err
			}
		}
		return nil
	})
	if errors.Is(err, badger.ErrTxnTooBig) {
		return fmt.Errorf("%w (%d records)", errTooLarge, len(changes))
	}
	return err
}

func (b *badgerBackend) Close() error {
	b.stopCollector()
	b.collector.Wait()
	return b.db.Close()
}

// collectGarbage frees the space of deleted large values until ctx ends.
func (b *badgerBackend) collectGarbage(ctx context.Context, log *slog.Logger) {
	ticker := time.NewTicker(collectEvery)
	defer ticker.Stop()
	for {
		select {
		case <-ctx.Done():
			return
		case <-ticker.C:
		}
		var err error
		for err == nil && ctx.Err() == nil {
			err = b.db.RunValueLogGC(collectRatio)
		}
		if err != nil && !errors.Is(err, badger.ErrNoRewrite) {
			log.Warn("could not free unused space in the database", "error", err)
		}
	}
}

type badgerView struct {
	txn *badger.Txn
}

// Get asks twice before it reports damage, because garbage collection can move
// a value between finding it and reading it.
func (v badgerView) Get(key []byte) ([]byte, error) {
	value, err := v.getOnce(key)
	if errors.Is(err, ErrDamaged) {
		return v.getOnce(key)
	}
	return value, err
}

func (v badgerView) getOnce(key []byte) ([]byte, error) {
	item, err := v.txn.Get(key)
	if errors.Is(err, badger.ErrKeyNotFound) {
		return nil, nil
	}
	if err != nil {
		return nil, fmt.Errorf("reading the database: %w", err)
	}
	return itemValue(item)
}

func (v badgerView) Scan(prefix, after []byte, visit func(key, value []byte) (bool, error)) error {
	iterator := v.txn.NewIterator(badger.IteratorOptions{Prefix: prefix})
	defer iterator.Close()
	for iterator.Seek(scanStart(prefix, after)); iterator.Valid(); iterator.Next() {
		item := iterator.Item()
		value, err := itemValue(item)
		if err != nil {
			return err
		}
		if more, err := visit(item.KeyCopy(nil), value); err != nil || !more {
			return err
		}
	}
	return nil
}

func (v badgerView) Close() { v.txn.Discard() }

func itemValue(item *badger.Item) ([]byte, error) {
	value, err := item.ValueCopy(nil)
	if err != nil {
		return nil, fmt.Errorf("reading the database: %w", err)
	}
	// We store no empty value, but badger answers with one, and no error, when
	// the value log fails its checksum.
	if len(value) == 0 {
		return nil, fmt.Errorf("record %x is unreadable: %w", item.Key(), ErrDamaged)
	}
	return value, nil
}

// badgerLog passes on badger's errors, and keeps the rest for debugging.
type badgerLog struct {
	log *slog.Logger
}

func (l badgerLog) Errorf(format string, args ...any)   { l.write(slog.LevelError, format, args) }
func (l badgerLog) Warningf(format string, args ...any) { l.write(slog.LevelDebug, format, args) }
func (badgerLog) Infof(string, ...any)                  {}
func (badgerLog) Debugf(string, ...any)                 {}

func (l badgerLog) write(level slog.Level, format string, args []any) {
	l.log.Log(context.Background(), level, "database", "detail", strings.TrimSpace(fmt.Sprintf(format, args...)))
}
