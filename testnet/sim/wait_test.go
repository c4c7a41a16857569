package sim

import (
	"fmt"
	"slices"
	"strings"
	"time"
)

const (
	// patienceBlocks is how many block times a condition may take. Mining is
	// random, so it is far more than any scenario needs; waiting costs only
	// when a test fails.
	patienceBlocks = 2000
	pollsPerBlock  = 4
)

// Until lets virtual time pass until a condition holds, and fails the test if
// it never does. The description completes "waiting until ...".
func (n *Network) Until(description string, condition func() bool) {
	n.t.Helper()
	step := n.Genesis.Params.BlockInterval() / pollsPerBlock
	for polls := 0; !condition(); polls++ {
		if polls == patienceBlocks*pollsPerBlock {
			n.t.Fatalf("gave up after %d block times waiting until %s\n%s", patienceBlocks, description, n.describe())
		}
		time.Sleep(step)
	}
}

// Everywhere waits until a condition holds on all running nodes at once.
func (n *Network) Everywhere(description string, condition func(*Node) bool) {
	n.t.Helper()
	n.Until("on every node "+description, func() bool {
		return !slices.ContainsFunc(n.Running(), func(node *Node) bool { return !condition(node) })
	})
}

// Agree waits until all running nodes have one head, and so one state root.
func (n *Network) Agree() {
	n.t.Helper()
	n.Everywhere("the head is the same", func(node *Node) bool {
		return node.Chain().Head().Hash == n.Running()[0].Chain().Head().Hash
	})
}

// Blocks waits until a node's chain has grown by count blocks.
func (n *Network) Blocks(node *Node, count uint64) {
	n.t.Helper()
	goal := node.Chain().Head().Header.Height + count
	n.Until(fmt.Sprintf("%s reaches height %d", node, goal), func() bool {
		return node.Chain().Head().Header.Height >= goal
	})
}

func (n *Network) describe() string {
	var text strings.Builder
	for _, node := range n.Running() {
		head := node.Chain().Head()
		fmt.Fprintf(&text, "%s: height %d, head %.12s, %d peers, %d pending, ready %t, itself %+v\n", node,
			head.Header.Height, head.Hash, len(node.Host().Peers()), node.Pool().Len(), node.Ready(), node.Identity(node.Key()))
	}
	return text.String()
}
