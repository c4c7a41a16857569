package commitments_test

import (
	"bytes"
	"slices"
	"strings"
	"testing"

	"github.com/repute-net/repute/chain"
	"github.com/repute-net/repute/chain/forge"
	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/node/nodetest"
	"github.com/repute-net/repute/node/wallet"
	"github.com/repute-net/repute/node/wire"
	"github.com/repute-net/repute/reputation/anon/commitment"
)

func TestTheSecretOutlastsARotationUntilItIsReplaced(t *testing.T) {
	must := func(err error) {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
	}
	old := forge.Key(1)
	n := nodetest.Start(t, nodetest.Options{Genesis: nodetest.Genesis(t, 1, "max_drift_seconds=3600"), Key: old, NoMine: true, PublishCommitment: true})
	expect := func(state wire.CommitmentState, want [32]byte) {
		t.Helper()
		n.Confirm(t)
		status, err := n.Client.Commitment(t.Context())
		must(err)
		secret, err := n.Commitment().Secret()
		must(err)
		if status.State != state || !status.HasSecret || secret != want || status.Commitment != secret.Commitment(n.Genesis().ID()).String() {
			t.Fatalf("want %s with another secret, got %+v", state, status)
		}
	}
	nodetest.Eventually(t, "the node publishes", func() bool {
		return slices.ContainsFunc(n.Pool().Pending(), func(e *chain.Checked) bool { return e.Type == commitment.TypePublish })
	})
	expect(wire.Committed, old.Secret())
	if _, err := n.Client.ReplaceCommitment(t.Context()); err == nil || !strings.Contains(err.Error(), "repute key rotate") {
		t.Fatalf("replacing a secret with itself: %v", err)
	}

	next, err := n.NextKey(identity.Ed25519)
	must(err)
	n.Rotate(t, old, next)
	nodetest.Eventually(t, "the node takes up the key", func() bool { return n.Key() == next.Public() })
	expect(wire.Committed, old.Secret())
	file, err := next.MarshalPEM()
	must(err)
	restored, err := wallet.ReadBackup(bytes.NewReader(bytes.ReplaceAll(file, []byte("\n"), []byte("\r\n"))), nil)
	if must(err); restored.Secret() != old.Secret() {
		t.Fatal("a backup of the new key lacks the secret")
	}

	_, err = n.Client.ReplaceCommitment(t.Context())
	must(err)
	expect(wire.Replacing, restored.OwnSecret())
	third, err := n.NextKey(identity.Ed25519)
	if must(err); third.Secret() != next.OwnSecret() {
		t.Error("a further key would carry the replaced secret")
	}
	_, err = n.Client.KeepCommitment(t.Context())
	must(err)
	expect(wire.Committed, old.Secret())
}
