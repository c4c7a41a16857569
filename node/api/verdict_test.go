package api_test

import (
	"encoding/json"
	"net/url"
	"strings"
	"testing"

	"github.com/repute-net/repute/node/wire"
)

func TestAnyoneGetsAVerdictWithItsReasons(t *testing.T) {
	n := still(t, me)
	n.Confirm(t)
	about := n.PublicURL + "/v1/verdict?id=" + alice.Public().Hex()
	get(t, about).has(`{"allowed":true,"did":"` + alice.Public().DID() + `","policy":"authenticated",
		"facts":{"authenticated":true},"reasons":["the identity is authenticated"],"help":[],"height":1,"current":true}`)
	get(t, about+"&policy="+url.QueryEscape("authenticated && balance >= 150")).has(
		`{"allowed":false,"facts":{"balance":100},"reasons":["balance is 100; the policy needs at least 150"],"help":["*"]}`)
	get(t, about+"&policy=anyone").has(`{"allowed":true,"policy":"anyone"}`)
	get(t, about+"&policy=lenient").has(`{"allowed":false,"policy":"lenient"}`)
	if listed := get(t, n.PublicURL+"/v1/policies"); !strings.Contains(listed.body, `"name":"strict"`) {
		t.Errorf("the named policies are %s", listed.body)
	}
	get(t, n.PublicURL+"/v1/verdict?policy=true&id="+stranger.Public().DID()).has(`{"allowed":false,"facts":{},"help":["register this key"]}`)
}

func TestMangledQueryNeverFallsBackToAWeakerPolicy(t *testing.T) {
	n := still(t, me)
	about := n.OwnerURL + "/v1/verdict?id=" + alice.Public().Hex()
	for _, rest := range []string{"&policy=authenticated&&balance>=150", "&polcy=false", "&policy=true&policy=false", "&policy=balance%2==1"} {
		get(t, about+rest).fails(400, "malformed", "percent-encode")
	}
	get(t, about+"&policy=").fails(400, "bad_policy", "empty")
	get(t, n.OwnerURL+"/v1/verdict").fails(400, "malformed", "id is missing")

	var mistake wire.Error
	must(t, json.Unmarshal([]byte(get(t, about+"&policy="+url.QueryEscape("true &&\n  karma")).hasStatus(400).body), &mistake))
	if mistake.Code != "bad_policy" || mistake.Line != 2 || mistake.Column != 3 {
		t.Errorf("got %+v, want line 2 and column 3", mistake)
	}
}
