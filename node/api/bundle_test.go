package api_test

import (
	"net/http"
	"testing"
)

var bundleRoutes = featureRoutes{public: []string{"GET /v1/proofs/identity"}}

func TestNoBundleIsMadeOfBadInputOrBeforeFinality(t *testing.T) {
	n := still(t, me)
	proofs, words := n.PublicURL+"/v1/proofs/identity?id=", alice.Public().Account().Words().String()
	get(t, n.PublicURL+"/v1/scores?did="+alice.Public().DID()).has(`{"proofs":{"bundle":"/v1/proofs/identity?id=` + words + `"}}`)
	get(t, proofs+words).fails(http.StatusServiceUnavailable, "not_ready", "no checkpoint is final")
	get(t, proofs+"me").fails(http.StatusBadRequest, "malformed", "id")
	get(t, proofs+words+"&committee=-1").fails(http.StatusBadRequest, "malformed", "committee")
}
