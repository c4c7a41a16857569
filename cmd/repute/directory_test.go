package main

import (
	"strings"
	"testing"

	"github.com/repute-net/repute/node/wire"
)

func TestALoneFreeIdentityIsPublishedFoundAndWithdrawn(t *testing.T) {
	t.Parallel()
	node := startNode(t, newFolder(t), "--network", fastGenesis(t), "--no-register", "--no-mine")
	invoke(t, on(node, "directory", "show")...).prints(0, "Nothing is published")
	invoke(t, on(node, "lookup", node.DID)...).fails(exitFailure, "repute directory publish")
	invoke(t, on(node, "directory", "publish", "--name", "a\x1b[2J")...).fails(exitFailure, "visible text")
	own := invokeJSON[wire.OwnRecord](t, on(node, "directory", "publish", "--name", "Night owl")...)
	words := strings.Split(strings.ToUpper(own.Words), "-")
	invoke(t, on(node, append([]string{"lookup"}, words...)...)...).prints(0, node.DID, "Night owl", "a free identity")
	invoke(t, on(node, "directory", "withdraw")...).prints(0, "Withdrawn")
	invoke(t, on(node, "lookup", own.Words)...).fails(exitFailure, "no record")
}
