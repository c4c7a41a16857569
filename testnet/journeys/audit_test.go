package journeys

import (
	"encoding/hex"
	"fmt"
	"net/url"
	"slices"
	"strings"

	"github.com/ipfs/go-cid"
	"github.com/transparency-dev/merkle/proof"
	"github.com/transparency-dev/merkle/rfc6962"
	"github.com/transparency-dev/tessera/client"
	"golang.org/x/mod/sumdb/note"

	"github.com/repute-net/repute/node/wire"
)

// auditor follows a node's tiles with Tessera's client.
type auditor struct {
	w       *world
	fetch   *client.HTTPFetcher
	tracker *client.LogStateTracker
}

// audit starts from the node's present note, once it has every leaf.
func (p *peer) audit() auditor {
	w := p.w
	w.Helper()
	p.awaits([]string{"log", "show", "--json"}, `"missing": 0`)
	verifier, err := note.NewVerifier(strings.TrimSpace(p.run("log", "key").succeeds().stdout))
	w.must(err)
	root, err := url.Parse("http://" + p.API + "/v1/log/")
	w.must(err)
	a := auditor{w: w}
	a.fetch, err = client.NewHTTPFetcher(root, nil)
	w.must(err)
	a.tracker, err = client.NewLogStateTracker(w.Context(), a.fetch.ReadTile, nil, verifier, verifier.Name(), client.UnilateralConsensus(a.fetch.ReadCheckpoint))
	w.must(err)
	return a
}

// reaches proves that the log has grown, that it begins with what the committee
// signed in each checkpoint, and that it holds an event of the first tile.
func (a auditor) reaches(event string, signed ...wire.LatestCheckpoint) {
	w, ctx, hasher := a.w, a.w.Context(), rfc6962.DefaultHasher
	w.Helper()
	before := a.tracker.Latest()
	w.eventually("the log to grow", func() error {
		_, _, _, err := a.tracker.Update(ctx) // it verifies consistency
		if w.must(err); a.tracker.Latest().Size <= before.Size {
			return fmt.Errorf("it has %d leaves", before.Size)
		}
		return nil
	})
	now := a.tracker.Latest()
	builder, err := client.NewProofBuilder(ctx, now.Size, a.fetch.ReadTile)
	w.must(err)
	for _, c := range signed {
		root, err := hex.DecodeString(c.LogRoot)
		w.must(err)
		path, err := builder.ConsistencyProof(ctx, c.LogSize, now.Size)
		w.must(err)
		w.must(proof.VerifyConsistency(hasher, c.LogSize, now.Size, path, root, now.Hash))
	}

	bundle, err := client.GetEntryBundle(ctx, a.fetch.ReadEntryBundle, 0, now.Size)
	w.must(err)
	leaf := cid.MustParse(event).Bytes()
	index := slices.IndexFunc(bundle.Entries, func(entry []byte) bool { return slices.Equal(entry, leaf) })
	if index < 0 {
		w.Fatalf("none of %d entries is %s", len(bundle.Entries), event)
	}
	path, err := builder.InclusionProof(ctx, uint64(index))
	w.must(err)
	w.must(proof.VerifyInclusion(hasher, uint64(index), now.Size, hasher.HashLeaf(leaf), path, now.Hash))
}
