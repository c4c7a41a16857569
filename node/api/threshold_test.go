package api_test

import (
	"net/http"
	"strings"
	"testing"

	"github.com/repute-net/repute/chain/blobid"
)

var thresholdRoutes = featureRoutes{
	token:  []string{"POST /v1/threshold-proof", "POST /v1/threshold-proof/preview"},
	public: []string{"POST /v1/threshold-proof/verify"},
}

func TestNoThresholdProofIsMadeOfBadInputOrWithoutKeys(t *testing.T) {
	n := still(t, me)
	const site = `"audience":"https://forum.example","nonce":"n"`
	prove := func(fields string) answer {
		return post(t, n.OwnerURL+"/v1/threshold-proof", "{"+fields+"}", "Authorization: Bearer "+n.Token)
	}
	for fields, cause := range map[string]string{
		site:                                  "threshold or a policy",
		site + `,"threshold":60.5`:            "ask for 61",
		site + `,"threshold":-1`:              "from 0 to 100",
		site + `,"threshold":356`:             "from 0 to 100",
		site + `,"threshold":1,"ctx":"chess"`: "ctx",
		site + `,"threshold":1,"keys":"x"`:    "not a CID",
		site + `,"policy":"solved > 3"`:       "policy",
		`"threshold":1,"nonce":"n"`:           "audience",
		`"threshold":1,"audience":"https://forum.example","nonce":"` + strings.Repeat("n", 257) + `"`: "nonce",
	} {
		prove(fields).fails(http.StatusBadRequest, "malformed", cause)
	}
	prove(site+`,"threshold":0`).fails(http.StatusConflict, "no_keys", "repute ceremony")
	keys := `,"keys":"` + blobid.Of([]byte("nobody holds this")).String() + `"`
	prove(site+`,"threshold":0`+keys).fails(http.StatusBadGateway, "keys_unavailable", "no peer")
	post(t, n.PublicURL+"/v1/threshold-proof/verify", "{"+site+keys+"}").fails(http.StatusBadRequest, "malformed", "fetches nothing")
}
