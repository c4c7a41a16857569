package store

import (
	"bytes"
	"fmt"
	"sync"

	"github.com/repute-net/repute/store/smt"
)

const (
	loadBatch = 1024
	loadQueue = 8
)

// loadVersion builds the tree from the state's records, reading on one core and
// hashing on another. Storing no node of the tree keeps commits small, and
// makes each start a check of the whole state against its recorded root.
func loadVersion(view View) (*version, error) {
	state, err := activeSpace(view)
	if err != nil {
		return nil, err
	}
	tree, err := buildTree(spaceReader{view, state})
	if err != nil {
		return nil, err
	}
	recorded, err := view.Get(rootKey)
	if err != nil {
		return nil, err
	}
	if root := tree.Root(); !bytes.Equal(recorded, root[:]) {
		return nil, fmt.Errorf("the state does not match its root: %w", ErrDamaged)
	}
	return newVersion(view, tree, state), nil
}

func buildTree(state Reader) (smt.Tree, error) {
	var builder smt.Builder
	var hashing sync.WaitGroup
	batches := make(chan []Change, loadQueue)
	hashing.Go(func() {
		for batch := range batches {
			for _, record := range batch {
				builder.Add(smt.NewLeaf(record.Key, record.Value))
			}
		}
	})
	err := sendRecords(state, batches)
	close(batches)
	hashing.Wait()
	return builder.Finish(), err
}

func sendRecords(state Reader, batches chan<- []Change) error {
	var batch []Change
	err := state.Scan(nil, nil, func(key, value []byte) (bool, error) {
		if checkKey(key) != nil {
			return false, fmt.Errorf("the state holds a key of %d bytes: %w", len(key), ErrDamaged)
		}
		if batch = append(batch, Change{key, value}); len(batch) == loadBatch {
			batches <- batch
			batch = make([]Change, 0, loadBatch)
		}
		return true, nil
	})
	batches <- batch
	return err
}
