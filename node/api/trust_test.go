package api_test

import (
	"net/http"
	"testing"

	"github.com/repute-net/repute/node/nodetest"
	"github.com/repute-net/repute/reputation/trust"
)

var trustRoutes = featureRoutes{
	token:  []string{"POST /v1/ratings"},
	public: []string{"GET /v1/trust", "GET /v1/trust/{id}", "GET /v1/trust/{id}/ratings"},
}

func TestARatingThroughTheAPIBecomesTrustThatAPolicySees(t *testing.T) {
	n := still(t, me, "scoring_period_blocks=3", "scoring_lag_blocks=1")
	submit(t, n, stranger, registration(t, n, stranger))
	n.Confirm(t)
	words := stranger.Public().Account().Words().String()
	subject, token := n.PublicURL+"/v1/trust/"+words, "Authorization: Bearer "+n.Token
	get(t, subject).has(`{"trust":0,"mature":false,"founder":false,"table":{"height":0,"next_height":3,"next_from":4}}`)

	rate := func(body string) answer { return post(t, n.OwnerURL+"/v1/ratings", body, token) }
	rate(`{"to":"`+words+`"}`).fails(http.StatusBadRequest, "malformed", "value")
	rate(`{"to":"`+words+`","value":11}`).fails(http.StatusBadRequest, "malformed", "-10 to 10")
	rate(`{"to":"me","value":1}`).fails(http.StatusUnprocessableEntity, "self_rating")
	rate(`{"to":"` + words + `","value":4}`).hasStatus(http.StatusAccepted)
	submit(t, n, alice, trust.RatingDraft(stranger.Public(), 1))
	for range 3 {
		n.Confirm(t)
	}
	get(t, subject).has(`{"reason":null,"table":{"height":3}}`)
	get(t, n.PublicURL+"/v1/verdict?policy=witness&id="+stranger.Public().DID()).has(`{"allowed":true}`)
	get(t, n.OwnerURL+"/v1/trust/me").has(`{"trust":1,"founder":true,"ratings_given":1}`)
	get(t, n.PublicURL+"/v1/trust/me").hasStatus(http.StatusBadRequest)
	get(t, subject+"/ratings?after=x").fails(http.StatusBadRequest, "malformed", "after")

	both, err := n.Client.Ratings(t.Context(), words, "received", "")
	must(t, err)
	if len(both.Ratings) != 2 || both.Next != nil {
		t.Fatalf("got %+v, want two ratings", both)
	}
	first := me.Public().Account()
	if other := alice.Public().Account(); other.Compare(first) < 0 {
		first = other
	}
	get(t, subject+"/ratings?limit=1").has(`{"next":"` + first.String() + `"}`)
	get(t, subject+"/ratings?limit=1&after="+first.String()).has(`{"next":null,"ratings":[{"words":"` + both.Ratings[1].Words + `"}]}`)
}

func TestTrustRoutesSayWhenANetworkHasNoRoot(t *testing.T) {
	n := nodetest.Start(t, nodetest.Options{Genesis: nodetest.Genesis(t, 0), Key: me, NoRegister: true, NoMine: true})
	for _, path := range []string{"", "/me", "/me/ratings"} {
		get(t, n.OwnerURL+"/v1/trust"+path).fails(http.StatusUnprocessableEntity, "no_root_of_trust", "no founders")
	}
}
