package bundle

import (
	"context"
	"errors"
	"slices"
	"testing"
	"time"

	"github.com/repute-net/repute/chain"
	"github.com/repute-net/repute/chain/forge"
	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/chain/params"
	"github.com/repute-net/repute/node/client/offline"
	"github.com/repute-net/repute/reputation"
	"github.com/repute-net/repute/reputation/stored"
)

func TestStrangersGetProofsAtTheLastTwoCheckpointsFromScoresComputedOnce(t *testing.T) {
	start := time.Now().Add(-time.Hour)
	g, err := params.New(forge.Genesis(t, "checkpoint_blocks=4").Params, []identity.PublicKey{alice}, start)
	must(t, err)
	c := forge.Open(t, g, reputation.NewRules(g))
	headers := []chain.Header{{}}
	for i := range 28 {
		headers = append(headers, forge.Mine(t, c, start.Add(time.Duration(int64(i+1)*g.Params.BlockSeconds)*time.Second)).Header)
	}
	must(t, c.Finalize(t.Context(), headers[12].Hash()))
	p := New(c)
	defer p.Close()
	ask := func(ctx context.Context, tree byte, height int, key []byte) ([]byte, error) {
		block := headers[height].Hash()
		proof, err := p.answer(ctx, slices.Concat([]byte{tree}, block[:], key))
		if err != nil {
			return nil, err
		}
		return proof.Marshal()
	}
	founder, nobody := alice.Account(), unknown.Account()
	for _, height := range []int{4, 11, 16} {
		if _, err := ask(t.Context(), scoresTree, height, founder[:]); !errors.Is(err, ErrNotServed) || len(p.trees) > 0 {
			t.Fatalf("block %d: %v, with %d trees computed", height, err, len(p.trees))
		}
	}
	if _, err := ask(t.Context(), scoresTree, 12, founder[1:]); !errors.Is(err, errRequest) {
		t.Errorf("a short account gave %v", err)
	}

	// A caller that leaves does not waste the work.
	gone, cancel := context.WithCancel(t.Context())
	cancel()
	for p.kept(headers[12].Hash()) == nil {
		if _, err := ask(gone, scoresTree, 12, founder[:]); err != nil && err != context.Canceled { //nolint:errorlint // a wrapped one would be the computation's
			t.Fatal(err)
		}
	}
	first := p.kept(headers[12].Hash())
	for _, height := range []int{8, 16, 20, 24, 28} {
		_, err := p.ScoresRoot(t.Context(), headers[height].Hash())
		must(t, err)
	}
	if p.kept(headers[12].Hash()) != first || len(p.trees) != 2+keptAhead {
		t.Errorf("%d trees are kept, or the final one was dropped", len(p.trees))
	}

	for _, height := range []int{8, 12} {
		found, err := offline.State(func(key []byte) ([]byte, error) {
			proof, err := ask(t.Context(), stateTree, height, key)
			must(t, err)
			return offline.Value(headers[height].StateRoot, key, proof)
		}).Lookup(offline.Subject{Key: alice})
		if err != nil || found == nil || !found.Authenticated() {
			t.Fatalf("block %d: %+v, %v", height, found, err)
		}
		root, err := New(c).ScoresRoot(t.Context(), headers[height].Hash())
		must(t, err)
		for _, a := range []identity.Account{founder, nobody} {
			proof, err := ask(t.Context(), scoresTree, height, a[:])
			must(t, err)
			s, err := offline.Standing(root, a, proof)
			if err != nil || (s.Trust > 0 && s.Scores[stored.Hiring].K == 1e6) != (a == founder) {
				t.Errorf("block %d, %s: %+v, %v", height, a, s, err)
			}
		}
	}
}
