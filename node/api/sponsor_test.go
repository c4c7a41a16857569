package api_test

import (
	"net/http"
	"strings"
	"testing"

	"github.com/repute-net/repute/chain/forge"
	"github.com/repute-net/repute/node/nodetest"
)

var sponsorRoutes = featureRoutes{
	token: []string{
		"POST /v1/sponsor/consent", "POST /v1/sponsor/add", "POST /v1/sponsor/invite",
		"POST /v1/sponsor/redeem", "POST /v1/sponsor/cancel",
	},
	public: []string{"GET /v1/identities/{id}/sponsoring"},
}

func TestAConsentMadeAtOneNodeIsTakenUpAtAnother(t *testing.T) {
	options := stillOptions(t, forge.Key(1))
	patron := nodetest.Start(t, options)
	options.Key = forge.Key(20)
	newcomer := nodetest.Start(t, options)
	words, did := patron.Key().Account().Words().String(), newcomer.Key().DID()

	verdict, err := patron.Client.Verdict(t.Context(), did, "sponsored")
	if err != nil || !strings.Contains(strings.Join(verdict.Help, " "), "invitation") {
		t.Errorf("the verdict on an unknown key is %+v, %v", verdict, err)
	}
	consent, err := newcomer.Client.Consent(t.Context(), words)
	must(t, err)
	_, err = patron.Client.Sponsor(t.Context(), consent.Code)
	must(t, err)
	patron.Confirm(t)

	get(t, patron.PublicURL+"/v1/identities/"+words+"/sponsoring").has(`{"can_sponsor": true, "sponsored": 1, "cost": 0}`)
	get(t, patron.PublicURL+"/v1/identities/"+did+"/sponsoring").has(`{"obstacle_code": "immature", "sponsored_by": {"words": "` + words + `"}}`)
	for id, want := range map[string]bool{did: true, words: false} {
		if verdict, err := patron.Client.Verdict(t.Context(), id, "sponsored"); err != nil || verdict.Allowed != want {
			t.Errorf("the verdict on %s is %+v, %v", id, verdict, err)
		}
	}
}

func TestSponsorRoutesSayWhatIsWrong(t *testing.T) {
	n := still(t, forge.Key(1))
	ask := func(route, body string) answer {
		return post(t, n.OwnerURL+"/v1/sponsor/"+route, body, "Authorization: Bearer "+n.Token)
	}
	made, err := n.Client.Invite(t.Context())
	must(t, err)
	ask("redeem", `{"code": "`+made.Code[1:]+`"}`).fails(http.StatusBadRequest, "malformed", "typing error")
	ask("redeem", `{"code": "`+made.Code+`"}`).fails(http.StatusUnprocessableEntity, "already_registered")
	ask("add", `{"code": "`+made.Code+`"}`).fails(http.StatusBadRequest, "malformed", "sponsor redeem")
	ask("consent", `{"sponsor": "`+forge.Key(2).Public().DID()+`"}`).fails(http.StatusUnprocessableEntity, "already_registered", "--no-register")
	ask("consent", `{"sponsor": "`+forge.Key(20).Public().DID()+`"}`).fails(http.StatusNotFound, "not_registered")
	ask("cancel", `{"invitation": ""}`).fails(http.StatusBadRequest, "malformed", "8 digits")
	ask("cancel", `{"invitation": "`+made.ID[:8]+`"}`).hasStatus(http.StatusAccepted)
	ask("cancel", `{"invitation": "`+made.Code+`"}`).fails(http.StatusUnprocessableEntity, "no_such_invitation")
}
