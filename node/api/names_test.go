package api_test

import (
	"fmt"
	"net/http"
	"net/url"
	"strings"
	"testing"

	"github.com/repute-net/repute/chain/forge"
	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/reputation"
	"github.com/repute-net/repute/reputation/rule"
)

func TestWordsNameAnIdentityWhereverAKeyDoes(t *testing.T) {
	n, next := still(t, me), forge.Key(6000)
	n.Rotate(t, alice, next)
	words, did := alice.Public().Account().Words().String(), next.Public().DID()
	for _, spelt := range []string{words, strings.ToUpper(strings.ReplaceAll(words, "-", " ")), strings.ReplaceAll(words, "-", ".")} {
		get(t, n.PublicURL+"/v1/identities/"+url.PathEscape(spelt)).has(fmt.Sprintf(`{"words":%q,"did":%q,"role":"main","main_key":%[2]q}`, words, did))
		get(t, n.PublicURL+"/v1/verdict?id="+url.QueryEscape(spelt)).has(fmt.Sprintf(`{"allowed":true,"words":%q}`, words))
		post(t, n.PublicURL+"/api/authenticate", fmt.Sprintf(`{"pubkey":%q}`, spelt)).has(`{"authenticated":true}`)
		for _, q := range []string{spelt, spelt[:len(spelt)-2]} {
			get(t, n.OwnerURL+"/v1/identities?q="+url.QueryEscape(q)).has(fmt.Sprintf(`{"identities":[{"did":%q}]}`, did))
		}
	}
	n.Enact(t, next, reputation.PresenceDraft(true))
	if _, err := n.Client.Challenge(t.Context(), words); err != nil && !strings.Contains(err.Error(), did+" has a pending challenge") {
		t.Errorf("a challenge by words gave %v", err) // the node may have come first by itself
	}

	nobody := stranger.Public().Account().Words().String()
	get(t, n.PublicURL+"/v1/identities/"+nobody).fails(http.StatusNotFound, "not_registered", nobody)
	get(t, n.PublicURL+"/v1/verdict?id="+nobody).has(`{"allowed":false}`)
	post(t, n.PublicURL+"/api/authenticate", fmt.Sprintf(`{"pubkey":%q}`, nobody)).has(`{"authenticated":false,"registered":false}`)
	get(t, n.PublicURL+"/v1/identities/"+words+"xq").fails(http.StatusBadRequest, "malformed", "spelling")
}

func TestOnlyAMainKeyOrAnActiveDeviceIsAuthenticated(t *testing.T) {
	n, next, phone, server := still(t, me), forge.Key(6000), forge.Key(6001), forge.Key(6002)
	n.Rotate(t, alice, next)
	n.AddDevice(t, next, phone, rule.Active)
	n.AddDevice(t, next, server, rule.Headless)
	for role, key := range map[string]*identity.PrivateKey{"frozen": alice, "active": phone, "headless": server} {
		body, did, speaks := keyField("pubkey", key), key.Public().DID(), role == "active"
		bothWays(t, handlers(t, n).Owner(), text(body), len(body))
		post(t, n.PublicURL+"/api/authenticate", body).has(fmt.Sprintf(`{"authenticated":%t,"role":%q}`, speaks, role))
		get(t, n.PublicURL+"/v1/verdict?policy=true&id="+did).has(fmt.Sprintf(`{"allowed":%t}`, speaks))
		get(t, n.PublicURL+"/v1/identities/"+did).has(fmt.Sprintf(`{"did":%q,"role":%q,"main_key":%q}`, did, role, next.Public().DID()))
	}
}
