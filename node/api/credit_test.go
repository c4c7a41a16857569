package api_test

import (
	"net/http"
	"strings"
	"testing"

	"github.com/repute-net/repute/chain/forge"
	"github.com/repute-net/repute/node/nodetest"
	"github.com/repute-net/repute/reputation/credit"
)

var creditRoutes = featureRoutes{public: []string{"GET /v1/credits/{id}"}}

func TestAFoundersCreditsGrowWithoutABlock(t *testing.T) {
	n := still(t, forge.Key(1), "dividend=1500000", "dividend_seconds=1")
	did := n.Key().DID()
	nodetest.Eventually(t, "a dividend", func() bool {
		verdict, err := n.Client.Verdict(t.Context(), did, "credits >= 1")
		must(t, err)
		return verdict.Allowed
	})
	own, err := n.Client.Credits(t.Context(), "me")
	must(t, err)
	balance, err := credit.Parse(own.Balance)
	if err != nil || balance == 0 || balance%1_500_000 != 0 || own.Supply != (3*balance).String() {
		t.Errorf("one of three founders has %+v, %v", own, err)
	}
	get(t, n.PublicURL+"/v1/credits/"+did).has(`{"drawing": true, "dividend": "1.5", "members": 3}`)

	stranger := forge.Key(20).Public().DID()
	get(t, n.PublicURL+"/v1/credits/"+stranger).fails(http.StatusNotFound, "not_registered")
	get(t, n.PublicURL+"/v1/credits/me").fails(http.StatusBadRequest, "malformed")
	verdict, err := n.Client.Verdict(t.Context(), stranger, "credits >= 4")
	if err != nil || verdict.Allowed || !strings.Contains(strings.Join(verdict.Help, " "), "a member of the web of trust and draw 3 dividends") {
		t.Errorf("the verdict on a stranger is %+v, %v", verdict, err)
	}
}
