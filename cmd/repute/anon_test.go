package main

import (
	"testing"

	"github.com/repute-net/repute/node/wire"
)

func TestANodePublishesItsCommitmentAndReplacesItOnlyWhenTold(t *testing.T) {
	t.Parallel()
	node := startNode(t, newFolder(t), "--dev")
	waitFor(t, "the commitment", func() bool { return invokeJSON[wire.Commitment](t, on(node, "anon", "status")...).HasSecret })
	invoke(t, on(node, "anon", "status")...).prints(0, "published", "in the tree")
	invoke(t, on(node, "anon", "replace", "--cancel")...).fails(exitFailure, "no replacement")
	invoke(t, on(node, "key", "rotate")...).prints(0, "main key is now")
	waitFor(t, "the new key", func() bool { return invokeJSON[wire.MyIdentity](t, on(node, "me")...).DID != node.DID })
	invoke(t, on(node, "anon", "replace", "--yes")...).prints(0, "has begun")
	invoke(t, on(node, "anon", "status")...).prints(0, "replacing", "--cancel")
}
