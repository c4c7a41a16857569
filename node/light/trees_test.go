package light

import (
	"context"
	"slices"
	"sync/atomic"
	"testing"

	"github.com/repute-net/repute/chain"
	"github.com/repute-net/repute/chain/finality"
	"github.com/repute-net/repute/node/leaves"
	"github.com/repute-net/repute/reputation/anon"
)

// grove returns a tree of three pages, the middle one empty, whose last leaf has a balance.
func grove(t *testing.T, balance uint32) anon.Tree {
	all := make([]anon.Leaf, 2050)
	all[3] = anon.Leaf{Commitment: anon.Secret{1}.Element(), Facts: anon.Facts{Since: 5, Trust: 9, Member: true}}
	all[2049] = anon.Leaf{Commitment: anon.Secret{2}.Element(), Facts: anon.Facts{Balance: balance}}
	tree, _, err := anon.Tree{}.Update(t.Context(), all)
	must(t, err)
	return tree
}

// signing returns a trail to a checkpoint that holds a tree's root.
func (w *network) signing(height uint64, tree anon.Tree) finality.Trail {
	trail := w.trail(height, 0, w.state(100))
	link := trail.Final.Certificate.Link
	link.Source.AnonRoot = tree.Root().Bytes()
	certificate, err := finality.Aggregate([]finality.Vote{w.founders.secret.Vote(w.genesis.ID(), 0, link)})
	must(w.T, err)
	trail.Final = finality.Final{Checkpoint: link.Source, Certificate: certificate}
	return trail
}

func TestALightNodeCopiesOnlyThePagesThatChanged(t *testing.T) {
	w := newNetwork(t)
	trees := map[chain.Hash]anon.Tree{{20}: grove(t, 1), {30}: grove(t, 2)}
	s, n := w.server(w.signing(20, trees[chain.Hash{20}]), nil), w.light(w.db())
	var requests atomic.Int32
	leaves.ServeFrom(s.Host, func(_ context.Context, block chain.Hash) (anon.Tree, error) {
		requests.Add(1)
		return trees[block], nil
	})
	w.meet(n, s)
	for _, step := range []struct{ height, pages byte }{{20, 2}, {30, 1}} {
		want := trees[chain.Hash{step.height}]
		trail := w.signing(uint64(step.height), want)
		s.answer("trail/1", func([]byte) ([]byte, error) { return trail.MarshalBinary() })
		must(t, n.adopt(trail))
		requests.Store(0)
		tree, root, shown, err := n.anonymousTrees().Newest(t.Context())
		must(t, err)
		if tree.Path(3) != want.Path(3) || tree.Path(2049) != want.Path(2049) || requests.Load() != 1+int32(step.pages) {
			t.Fatalf("at block %d, %d requests gave %+v", step.height, requests.Load(), tree.Path(2049).Leaf)
		}
		must(t, n.anonymousTrees().Confirm(t.Context(), root, shown))
		if root.Hash = grove(t, 3).Root(); n.anonymousTrees().Confirm(t.Context(), root, shown) == nil {
			t.Error("it confirmed another root")
		}
	}
}

func TestAPeerThatLiesAboutLeavesIsBanned(t *testing.T) {
	truth, lie := grove(t, 1), grove(t, 999)
	for name, corrupt := range map[string]func(*server){
		"hashes": func(s *server) {
			leaves.ServeFrom(s.Host, func(context.Context, chain.Hash) (anon.Tree, error) { return lie, nil })
		},
		"a page": func(s *server) {
			leaves.ServeFrom(s.Host, func(context.Context, chain.Hash) (anon.Tree, error) { return truth, nil })
			s.answer("leaves/1", func(request []byte) ([]byte, error) {
				return slices.Concat([]byte{1}, lie.EncodePage(int(request[33]))), nil
			})
		},
	} {
		t.Run(name, func(t *testing.T) {
			w := newNetwork(t)
			liar, n := w.server(w.signing(20, truth), nil), w.light(w.db())
			corrupt(liar)
			w.meet(n, liar)
			if _, _, _, err := n.anonymousTrees().Newest(t.Context()); err == nil {
				t.Fatal("it believed the lie")
			}
			eventually(t, "the liar is banned", func() bool { return !connected(n, liar) })
		})
	}
}
