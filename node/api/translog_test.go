package api_test

import (
	"fmt"
	"net/http"
	"testing"

	"github.com/repute-net/repute/chain/translog"
	"github.com/repute-net/repute/reputation"
)

var translogRoutes = featureRoutes{public: []string{
	"GET /v1/log", "GET /v1/proofs/inclusion", "GET /v1/proofs/consistency", "GET /v1/log/inclusion",
	"GET /v1/log/consistency", "POST /v1/log/append", "GET /v1/log/checkpoint", "GET /v1/log/tile/{path...}",
}}

func TestAnAppendedEventGetsALeafAndProofs(t *testing.T) {
	n := still(t, stranger)
	n.Enact(t, alice, reputation.PresenceDraft(true))
	e := n.Sign(t, bob, reputation.PresenceDraft(true))
	cid, leaf, base := e.ID().String(), translog.LeafHash(e.ID()).String(), n.OwnerURL

	post(t, base+"/v1/log/append", string(e.Bytes())).has(fmt.Sprintf(`{"leafHash":%q,"seqNo":null}`, leaf))
	get(t, base+"/v1/proofs/inclusion?cid="+cid).fails(http.StatusNotFound, "not_found")
	n.Confirm(t)
	post(t, base+"/v1/log/append", string(e.Bytes())).has(`{"seqNo":1}`)
	post(t, base+"/v1/log/append", string(n.Sign(t, stranger, reputation.PresenceDraft(true)).Bytes())).hasStatus(http.StatusUnprocessableEntity)

	proof, err := n.Client.Inclusion(t.Context(), e.ID(), 0)
	must(t, err)
	want := fmt.Sprintf(`{"cid":%q,"leaf_index":1,"tree_size":2,"root":"%s","path":["%s"],"final":false}`, cid, proof.Root, proof.Path[0])
	get(t, base+"/v1/proofs/inclusion?cid="+cid).has(want)
	get(t, base+"/v1/log/inclusion?size=2&hash="+leaf).has(want)
	get(t, base+"/v1/log/consistency?from=1&to=2").has(fmt.Sprintf(`{"to_root":"%s","path":[%q]}`, proof.Root, leaf))
	get(t, base+"/v1/log").has(`{"tree_size":2,"final_size":0,"final_by":"committee"}`)
	get(t, base+"/v1/log/tile/0/000.p/1").fails(http.StatusNotFound, "not_found")

	for _, bad := range []string{
		"proofs/inclusion?cid=x", "proofs/inclusion?tree_size=1&cid=" + cid, "proofs/inclusion?tree_size=3&cid=" + cid,
		"proofs/inclusion?tree_size=0&cid=" + cid, "log/inclusion?hash=00", "log/tile/0/1",
		"proofs/consistency?from=0&to=2", "proofs/consistency?from=2&to=1", "proofs/consistency?from=1&to=3", "proofs/consistency?from=-1",
	} {
		get(t, base+"/v1/"+bad).fails(http.StatusBadRequest, "malformed")
	}
}
