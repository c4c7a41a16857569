package dashboardtest

import (
	"strings"
	"testing"
	"time"

	"github.com/repute-net/repute/chain/forge"
	"github.com/repute-net/repute/chain/params"
	"github.com/repute-net/repute/node/nodetest"
	"github.com/repute-net/repute/reputation/credit"
	"github.com/repute-net/repute/testnet/internal/browser"
)

func TestAnOwnerRunsAPoolJoinsItAndStartsAProof(t *testing.T) {
	key := forge.Key(1)
	g := nodetest.Genesis(t, founders, "max_drift_seconds=3600", "block_seconds=15", "proof_enroll_seconds=86400", "pool_request_seconds=86400")
	genesis, err := params.New(g.Params, g.Founders, time.Now().Add(-time.Second), params.Allocation{To: key.Public(), Amount: int64(100 * credit.One)})
	must(t, err)
	n := still(t, genesis, key)
	o := enter(t, browser.Open(t), n)
	agree := func(form, warning string, fields ...string) {
		t.Helper()
		o.send(form, fields...)
		o.answered(form, warning)
		for _, e := range n.Pool().Pending() {
			if strings.HasPrefix(string(e.Type), "pool_") || strings.HasPrefix(string(e.Type), "proof_") {
				t.Fatalf("%s sent %s before it was confirmed", form, e.Type)
			}
		}
		o.send(form + "-confirm")
		o.answered(form+"-confirm", "Sent")
		n.Confirm(t)
	}
	follow := func(selector string) {
		t.Helper()
		o.count(selector, 1)
		o.Click(selector)
	}

	o.visit("pools")
	agree("pool-create", "can never change", "name", "club", "fee", "10", "share", "10")
	follow(`#page a[href="#/pools/club"]`)
	agree("pool-request", "10 credits in escrow")
	agree("accept-"+strings.ReplaceAll(key.Public().Account().Words().String(), " ", "-"), "personal detail", "identifier", hostile)
	o.seesAsText(`[data-key="Members"].card`)
	agree("pool-start", "destroyed for good")
	follow(`[data-key="Proofs"].card a`)
	o.send("pool-secret")
	o.answered("pool-secret", "can take all deposits")
	agree("pool-steal", "pays you all its deposits: 1")
	o.sees("Stolen")
}
