package api_test

import (
	"net/http"
	"testing"
	"time"

	"github.com/repute-net/repute/chain/event"
	"github.com/repute-net/repute/chain/forge"
	"github.com/repute-net/repute/reputation"
)

func TestWhatIsPrunedIsGoneAndVerificationSaysWhatItCovered(t *testing.T) {
	n := still(t, stranger, "event_window_seconds=600", "nonce_memory_seconds=1200", "block_seconds=100", "keep_blocks=1", "keep_unfinal_blocks=1",
		"scoring_period_blocks=2")
	old := n.Sign(t, alice, reputation.PresenceDraft(true))
	start := time.Now()
	forge.Mine(t, n.Chain(), start, old)
	for i := range time.Duration(20) {
		forge.Mine(t, n.Chain(), start.Add((i+1)*100*time.Second))
	}
	_, err := n.Chain().Prune(t.Context(), func(*event.Event) bool { return false })
	must(t, err)

	get(t, n.OwnerURL+"/v1/blocks/1").fails(http.StatusGone, "pruned", "pruned; ask an archive node")
	get(t, n.OwnerURL+"/v1/events/"+old.ID().String()).fails(http.StatusGone, "pruned", "block 1 ")
	get(t, n.OwnerURL+"/v1/blocks?before=5&limit=2").has(`[{"height":4},{"height":3,"pruned":true}]`)
	get(t, n.OwnerURL+"/v1/proofs/inclusion?cid="+old.ID().String()).has(`{"leaf_index":0}`)
	report, err := n.Client.VerifyChain(t.Context())
	if must(t, err); !report.OK || report.Pruned == nil || report.Pruned.OldestState != 3 || report.Pruned.ReplayedAfter != 20 {
		t.Errorf("the verification: %+v, %+v", report, report.Pruned)
	}
}
