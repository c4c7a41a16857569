package logkeeper_test

import (
	"bytes"
	"crypto/sha256"
	"errors"
	"net/url"
	"os"
	"testing"

	"github.com/ipfs/go-cid"
	"github.com/transparency-dev/merkle/proof"
	"github.com/transparency-dev/merkle/rfc6962"
	"github.com/transparency-dev/tessera/client"
	"golang.org/x/mod/sumdb/note"

	"github.com/repute-net/repute/chain"
	"github.com/repute-net/repute/chain/event"
	"github.com/repute-net/repute/chain/forge"
	"github.com/repute-net/repute/node/nodetest"
	"github.com/repute-net/repute/reputation"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// confirm mines a block with one event from each of some founders.
func confirm(t *testing.T, n *nodetest.Node, from, to int) *chain.Block {
	for i := from; i < to; i++ {
		_, err := n.Submit(t.Context(), n.Sign(t, forge.Key(i+1), reputation.PresenceDraft(true)).Bytes())
		must(t, err)
	}
	return n.Confirm(t)
}

func TestTesserasClientAuditsARunningNode(t *testing.T) {
	ctx := t.Context()
	options := nodetest.Options{Genesis: nodetest.Genesis(t, 300, "max_drift_seconds=3600"), Key: forge.Key(5000), NoRegister: true, NoMine: true}
	n := nodetest.Start(t, options)
	about, err := n.Client.TransparencyLog(ctx)
	must(t, err)
	verifier, err := note.NewVerifier(about.VerifierKey)
	must(t, err)
	root, err := url.Parse(n.PublicURL + "/v1/log/")
	must(t, err)
	fetch, err := client.NewHTTPFetcher(root, nil)
	must(t, err)
	tracker, err := client.NewLogStateTracker(ctx, fetch.ReadTile, nil, verifier, about.Origin, client.UnilateralConsensus(fetch.ReadCheckpoint))
	must(t, err)

	var events [][]byte
	for _, size := range []int{3, 256, 290} {
		block := confirm(t, n, len(events), size)
		if _, _, _, err = tracker.Update(ctx); err != nil || tracker.Latest().Size != uint64(len(events)) {
			t.Fatalf("before the block is final, the checkpoint has %d leaves: %v", tracker.Latest().Size, err)
		}
		events = append(events, block.Events...)
		must(t, n.Chain().Finalize(ctx, block.Header.Hash()))
		before := tracker.Latest()
		_, path, _, err := tracker.Update(ctx)
		if err != nil || tracker.Latest().Size != uint64(size) {
			t.Fatalf("the checkpoint has %d leaves, want %d: %v", tracker.Latest().Size, size, err)
		}
		must(t, proof.VerifyConsistency(rfc6962.DefaultHasher, before.Size, uint64(size), path, before.Hash, tracker.Latest().Hash))
	}

	confirm(t, n, 290, 300)
	final := tracker.Latest()
	builder, err := client.NewProofBuilder(ctx, final.Size, fetch.ReadTile)
	must(t, err)
	for _, index := range []uint64{0, 2, 3, 255, 256, 289} {
		bundle, err := client.GetEntryBundle(ctx, fetch.ReadEntryBundle, index/256, final.Size)
		must(t, err)
		id, entry := event.ID(sha256.Sum256(events[index])), bundle.Entries[index%256]
		if !bytes.Equal(entry, cid.MustParse(id.String()).Bytes()) {
			t.Fatalf("entry %d is %x, not the CID of its event", index, entry)
		}
		path, err := builder.InclusionProof(ctx, index)
		must(t, err)
		must(t, proof.VerifyInclusion(rfc6962.DefaultHasher, index, final.Size, rfc6962.DefaultHasher.HashLeaf(entry), path, final.Hash))
		if ours, err := n.Client.Inclusion(ctx, id, final.Size); err != nil || !bytes.Equal(ours.Root[:], final.Hash) || !ours.Final {
			t.Errorf("the route gives %+v, %v", ours, err)
		}
	}
	if _, err := fetch.ReadTile(ctx, 0, 1, 35); !errors.Is(err, os.ErrNotExist) {
		t.Errorf("a tile beyond the final part: %v", err)
	}

	n.Stop()
	options.DB = n.DB
	if again := nodetest.Start(t, options).LogKeeper().VerifierKey(); again != about.VerifierKey {
		t.Errorf("after a restart the key is %s", again)
	}
}
