package tokens

import (
	"encoding/json"
	"fmt"

	"github.com/repute-net/repute/store"
)

// Every record is one of the node's own, so it is synced when written, and is in
// each backup.

func load[T any](local *store.Local, key string) (record T, found bool, err error) {
	raw, err := local.Get([]byte(key))
	if err != nil || len(raw) == 0 {
		return record, false, err
	}
	if err := json.Unmarshal(raw, &record); err != nil {
		return record, false, fmt.Errorf("reading the record %s: %w", key, err)
	}
	return record, true, nil
}

func save[T any](local *store.Local, key string, record T) error {
	raw, err := json.Marshal(record)
	if err != nil {
		return err
	}
	return local.Put([]byte(key), raw)
}

func loadAll[T any](local *store.Local, prefix string) ([]T, error) {
	records := []T{}
	err := local.Scan([]byte(prefix), nil, func(key, raw []byte) (bool, error) {
		var record T
		if err := json.Unmarshal(raw, &record); err != nil {
			return false, fmt.Errorf("reading the record %s: %w", key, err)
		}
		records = append(records, record)
		return true, nil
	})
	return records, err
}
