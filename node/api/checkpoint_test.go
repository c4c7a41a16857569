package api_test

import (
	"encoding/hex"
	"fmt"
	"net/http"
	"testing"

	"github.com/repute-net/repute/chain/finality"
	"github.com/repute-net/repute/chain/forge"
	"github.com/repute-net/repute/node/nodetest"
	"github.com/repute-net/repute/reputation/committee"
)

var checkpointRoutes = featureRoutes{public: []string{"GET /v1/checkpoints/latest"}}

func TestANetworkWithoutFoundersHasNoCheckpointAndIsNeverStale(t *testing.T) {
	n := nodetest.Start(t, nodetest.Options{Genesis: nodetest.Genesis(t, 0), Key: me, NoMine: true, NoRegister: true})
	get(t, n.PublicURL+"/v1/checkpoints/latest").fails(http.StatusNotFound, "no_root_of_trust", "no founders")
	get(t, n.PublicURL+"/v1/network").has(`{"final_height":0,"stale":false}`)
}

func TestALoneFounderFinalizesAndAnswersSaySo(t *testing.T) {
	// Long blocks keep the clock from making anything stale. A duty that finds the node
	// unready at the start waits one block time, so they must not be too long.
	g, founder := nodetest.Genesis(t, 1, "checkpoint_blocks=2", "block_seconds=15"), forge.Key(1)
	n := nodetest.Start(t, nodetest.Options{Genesis: g, Key: founder, NoMine: true, Committee: true})
	v1 := n.PublicURL + "/v1/"
	get(t, v1+"checkpoints/latest").fails(http.StatusNotFound, "not_found", "0 of 1 founders have published a key")
	get(t, v1+"network").has(`{"final_height":0,"stale":true}`)
	var event string
	// The node's claim of presence may be pending first.
	nodetest.Eventually(t, "the founder publishes its key", func() bool {
		for _, e := range n.Pool().Pending() {
			if e.Type == committee.TypeKey {
				event = v1 + "events/" + e.ID().String()
			}
		}
		return event != ""
	})
	n.Confirm(t)
	get(t, event).has(`{"status":"confirmed","height":1}`)

	n.Confirm(t)
	nodetest.Eventually(t, "block 2 is justified", func() bool { return n.Chain().Justified().Header.Height == 2 })
	get(t, event).has(`{"status":"confirmed"}`)
	n.Confirm(t)
	n.Confirm(t)
	nodetest.Eventually(t, "a checkpoint is final", func() bool { _, ok := n.Finalizer().Latest(); return ok })

	const fresh = `{"final_height":2,"stale":false}`
	get(t, event).has(`{"status":"final","height":1}`)
	get(t, v1+"network").has(fresh)
	get(t, n.OwnerURL+"/api/status").has(fresh)
	get(t, v1+"scores?did="+founder.Public().DID()).has(fresh)
	block := n.Chain().Final()
	get(t, v1+"checkpoints/latest").has(fmt.Sprintf(`{"height":2,"epoch":1,"stale":false,"block":%q,"state_root":%q,"committee":0,"seats":1,"signers":[0]}`,
		block.Hash, hex.EncodeToString(block.Header.StateRoot[:])))

	latest, err := n.Client.LatestCheckpoint(t.Context())
	must(t, err)
	var final finality.Final
	must(t, final.UnmarshalText([]byte(latest.Proof)))
	must(t, final.Verify(g.ID(), n.Finalizer().Trusted().Committee))
}
