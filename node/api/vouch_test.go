package api_test

import (
	"net/http"
	"testing"

	"github.com/repute-net/repute/node/nodetest"
)

var vouchRoutes = featureRoutes{
	token:  []string{"POST /v1/vouches"},
	public: []string{"GET /v1/scores", "GET /v1/vouches/{id}"},
}

func TestAVouchThroughTheAPIBecomesAScoreThatAPolicySees(t *testing.T) {
	n := still(t, me, "scoring_period_blocks=3", "scoring_lag_blocks=1")
	did, token := stranger.Public().DID(), "Authorization: Bearer "+n.Token
	subject := n.PublicURL + "/v1/scores?did=" + did
	get(t, subject).fails(http.StatusNotFound, "not_registered")
	submit(t, n, stranger, registration(t, n, stranger))
	n.Confirm(t)
	get(t, subject).has(`{"did":"` + did + `","ctx":"general","score":0,"reason":"it registered after the table in force was computed"}`)
	get(t, n.OwnerURL+"/v1/scores?did=me&ctx=hiring").has(`{"score":40,"factors":{"K":1,"A":0,"V":0,"R":0,"T":0},"ruleset":{"id":"v1.3"},"table":{"height":0}}`)
	get(t, subject+"&ctx=dating").fails(http.StatusBadRequest, "malformed", "commerce")
	get(t, n.PublicURL+"/v1/scores").fails(http.StatusBadRequest, "malformed", "did")

	vouch := func(body string) answer { return post(t, n.OwnerURL+"/v1/vouches", body, token) }
	vouch(`{"to":"me"}`).fails(http.StatusUnprocessableEntity, "self_vouch")
	vouch(`{"to":"`+did+`","payloadCID":"x"}`).fails(http.StatusBadRequest, "malformed", "payloadCID")
	vouch(`{"to":"` + did + `","ctx":"commerce"}`).hasStatus(http.StatusAccepted)
	n.Confirm(t)
	record, err := n.Client.Score(t.Context(), did, "commerce")
	must(t, err)
	if len(record.Pending) == 0 || record.Pending[0].Factor != "V" || record.Score != 0 {
		t.Fatalf("got %+v, want a pending vouch", record)
	}
	cid := *record.Pending[0].CID
	n.Confirm(t)
	n.Confirm(t)
	record, err = n.Client.Score(t.Context(), did, "commerce")
	must(t, err)
	if record.Score < 3 || record.Reason != nil || *record.Evidence[0].CID != cid || record.Evidence[0].From.DID != me.Public().DID() {
		t.Errorf("got %+v, want a score from the vouch", record)
	}
	verdict := n.PublicURL + "/v1/verdict?id=" + did + "&policy="
	get(t, verdict+"score.commerce%3E%3D3").has(`{"allowed":true}`)
	get(t, verdict+"score.hiring%3E%3D3").has(`{"allowed":false}`)
	get(t, n.PublicURL+"/v1/vouches/"+did).has(`{"given":[],"received":[{"ctx":"commerce","cid":"` + cid + `"}]}`)
}

func TestScoreRoutesSayWhenANetworkHasNoRoot(t *testing.T) {
	n := nodetest.Start(t, nodetest.Options{Genesis: nodetest.Genesis(t, 0), Key: me, NoRegister: true, NoMine: true})
	for _, path := range []string{"/v1/scores?did=me", "/v1/vouches/me"} {
		get(t, n.OwnerURL+path).fails(http.StatusUnprocessableEntity, "no_root_of_trust", "no founders")
	}
}
