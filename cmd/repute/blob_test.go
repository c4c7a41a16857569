package main

import (
	"bytes"
	"os"
	"path/filepath"
	"testing"

	"github.com/repute-net/repute/chain/blobid"
)

func TestABlobIsAddedListedFetchedAndRemoved(t *testing.T) {
	t.Parallel()
	node := startNode(t, newFolder(t), "--network", fastGenesis(t), "--no-register", "--no-mine")
	data := bytes.Repeat([]byte("\xff\xfe\r\n\x00"), 120_000)
	id, in, out := blobid.Of(data).String(), filepath.Join(t.TempDir(), "in"), filepath.Join(t.TempDir(), "out")
	check(t, os.WriteFile(in, nil, 0o600))
	invoke(t, on(node, "blob", "add", in)...).fails(exitFailure, "is empty")
	check(t, os.WriteFile(in, data, 0o600))
	invoke(t, on(node, "blob", "add", in)...).prints(0, id)
	invoke(t, on(node, "blob", "list")...).prints(0, id, "own", "1 of 4096")
	invoke(t, on(node, "blob", "get", id, "--out", out)...).prints(0, "Wrote")
	if got, err := os.ReadFile(out); err != nil || !bytes.Equal(got, data) {
		t.Errorf("got %d bytes of %d: %v", len(got), len(data), err)
	}
	invoke(t, on(node, "blob", "get", id, "--out", out)...).fails(exitFailure, "exists")
	invoke(t, on(node, "blob", "remove", id)...).prints(0, "Copies that others took remain")
	invoke(t, on(node, "blob", "get", id)...).fails(exitFailure, "no peer to ask")
}
