package leaves_test

import (
	"testing"

	"github.com/repute-net/repute/chain/finality"
	"github.com/repute-net/repute/chain/forge"
	"github.com/repute-net/repute/chain/refusal"
	"github.com/repute-net/repute/node/leaves"
	"github.com/repute-net/repute/node/nodetest"
	"github.com/repute-net/repute/reputation/anon"
	"github.com/repute-net/repute/reputation/anon/commitment"
	"github.com/repute-net/repute/reputation/custody"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// newest mines until the node's tree is of the present head or a later block.
func newest(t *testing.T, n *nodetest.Node) (tree anon.Tree, root anon.Root, trail *finality.Trail) {
	t.Helper()
	head := n.Chain().Head().Header.Height
	nodetest.Eventually(t, "there is a new tree", func() bool {
		var err error
		if tree, root, trail, err = n.AnonymousTrees().Newest(t.Context()); refusal.CodeOf(err) != leaves.NoTree {
			must(t, err)
		}
		// Votes need no more than one checkpoint ahead of the justified one.
		if at := n.Chain().Head().Header.Height; root.Height < head && (!n.Finalizer().Enabled() || at < n.Chain().Justified().Header.Height+2) {
			n.Confirm(t)
		}
		return root.Height >= head
	})
	return tree, root, trail
}

func refusesOthers(t *testing.T, n *nodetest.Node, root anon.Root, trail *finality.Trail) {
	t.Helper()
	must(t, n.AnonymousTrees().Confirm(t.Context(), root, trail))
	for name, change := range map[string]func(*anon.Root){
		"hash":   func(r *anon.Root) { r.Hash = anon.Secret{1}.Element() },
		"time":   func(r *anon.Root) { r.Time++ },
		"height": func(r *anon.Root) { r.Height++ },
		"future": func(r *anon.Root) { r.Height += 1000 },
	} {
		other := root
		change(&other)
		if err := n.AnonymousTrees().Confirm(t.Context(), other, trail); refusal.CodeOf(err) != leaves.UnknownRoot {
			t.Errorf("another %s: %v", name, err)
		}
	}
}

func TestARevokedIdentityLeavesTheTreeAtTheNextCheckpoint(t *testing.T) {
	g, alice := nodetest.Genesis(t, 1, "checkpoint_blocks=2", "max_drift_seconds=3600"), forge.Key(7)
	n := nodetest.Start(t, nodetest.Options{Genesis: g, Key: forge.Key(1), NoMine: true, Committee: true})
	nodetest.Eventually(t, "the founder's key is pending", func() bool { return pending(n, "committee_key") })
	n.Confirm(t)
	register(t, n, alice)
	n.Enact(t, alice, commitment.PublishDraft(anon.Secret(alice.Secret()).Commitment(g.ID())))
	tree, root, trail := newest(t, n)
	if size, index := tree.Crowd(anon.Bar{Balance: 100}, root.Time, anon.Secret(alice.Secret()).Commitment(g.ID())); size != 1 || index < 0 {
		t.Fatal("the tree lacks the identity")
	}
	refusesOthers(t, n, root, trail)
	forged, empty := *trail, anon.Root{Hash: anon.Tree{}.Root(), Height: root.Height, Time: root.Time}
	forged.Final.Checkpoint.AnonRoot = empty.Hash.Bytes()
	forged.Final.Certificate.Link.Source = forged.Final.Checkpoint
	for _, unsigned := range []*finality.Trail{nil, &forged} {
		if err := n.AnonymousTrees().Confirm(t.Context(), empty, unsigned); refusal.CodeOf(err) != leaves.UnknownRoot {
			t.Errorf("a root that nobody signed: %v", err)
		}
	}

	revocation, err := custody.NewRevocation(g.ID(), alice.Public(), alice.Sign)
	must(t, err)
	n.Enact(t, alice, revocation.Draft())
	if _, root, _ = newest(t, n); root.Hash != empty.Hash {
		t.Error("the revoked identity stayed")
	}
}

func TestWithNoCommitteeASecondNodeDerivesTheSameRoot(t *testing.T) {
	g, alice := nodetest.Genesis(t, 0, "checkpoint_blocks=2", "max_drift_seconds=3600"), forge.Key(7)
	wallet := nodetest.Start(t, nodetest.Options{Genesis: g, Key: alice, NoMine: true, NoRegister: true, PublishCommitment: true})
	if _, _, _, err := wallet.AnonymousTrees().Newest(t.Context()); refusal.CodeOf(err) != leaves.NoTree {
		t.Fatalf("at the genesis: %v", err)
	}
	register(t, wallet, alice)
	nodetest.Eventually(t, "the node publishes", func() bool { return pending(wallet, commitment.TypePublish) })
	wallet.Confirm(t)
	tree, root, trail := newest(t, wallet)
	if trail != nil || tree.Path(0).Leaf.Commitment != anon.Secret(alice.Secret()).Commitment(g.ID()) {
		t.Fatalf("the first leaf is %+v", tree.Path(0).Leaf)
	}

	site := nodetest.Start(t, nodetest.Options{Genesis: g, Key: forge.Key(8), NoMine: true, NoRegister: true})
	nodetest.Eventually(t, "the nodes meet", func() bool {
		_, err := site.Host().Connect(t.Context(), wallet.Host().Addrs()[0])
		return err == nil
	})
	nodetest.Eventually(t, "the site has the chain", func() bool { return site.Chain().Head().Hash == wallet.Chain().Head().Hash })
	refusesOthers(t, site, root, nil)
}
