package api_test

import (
	"encoding/json"
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/repute-net/repute/chain/forge"
	"github.com/repute-net/repute/node/nodetest"
	"github.com/repute-net/repute/node/wire"
	"github.com/repute-net/repute/reputation"
)

func TestANodeRegistersOnRequest(t *testing.T) {
	n := still(t, stranger)
	api, hex := n.OwnerURL+"/api/", stranger.Public().Hex()
	get(t, api+"my-identity").is(fmt.Sprintf(`{"pubkey":%q,"did":%q,"words":%q,"registered":false}`, hex, stranger.Public(), stranger.Public().Account().Words()))
	get(t, api+"status").has(fmt.Sprintf(`{"ready":true,"pubkey":%q,"balance":null,"authenticated":false,"blocks":1,
		"peers":0,"mempool":0,"identities":3,"auth_count":3,"rev_count":0,"integrity":true}`, hex))

	post(t, api+"register", "").is(`{"started":true}`)
	post(t, api+"register", "{}").fails(409, "in_progress")
	nodetest.Eventually(t, "the registration is pending", func() bool { return n.Pool().Len() > 0 })
	get(t, api+"status").has(`{"balance":null,"mempool":"*","identities":3}`)
	block := n.Confirm(t)

	post(t, api+"register", "").is(`{"already_registered":true,"balance":100}`)
	get(t, api+"my-identity").has(fmt.Sprintf(`{"pubkey":%q,"registered":true,"balance":100,"solved":0,"ignored":0,
		"authenticated":true,"revoked":false,"registered_at":%d}`, hex, block.Header.Time/1000))
	get(t, api+"status").has(`{"balance":100,"authenticated":true,"blocks":2,"identities":4,"auth_count":4,"integrity":true}`)
}

func TestAuthenticateTakesAKeyHoweverItIsWrittenOrLabelled(t *testing.T) {
	n := still(t, me)
	url, key := n.OwnerURL+"/api/authenticate", alice.Public()
	const good = `{"authenticated":true,"registered":true,"balance":100,"revoked":false}`
	for _, text := range []string{key.Hex(), " " + strings.ToUpper(key.Hex()) + " ", key.DID()} {
		post(t, url, fmt.Sprintf(`{"pubkey":%q,"extra":[1]}`, text)).is(good)
	}
	for _, label := range []string{"application/json; charset=utf-8", "application/x-www-form-urlencoded", "text/plain"} {
		post(t, url, keyField("pubkey", alice), "Content-Type: "+label, "Accept: text/html").is(good)
	}
	post(t, url, keyField("pubkey", stranger)).is(`{"authenticated":false,"registered":false,"balance":null,"revoked":null}`)
}

func TestABadBodyIsRefusedWithItsCause(t *testing.T) {
	n := still(t, me)
	for path, field := range map[string]string{"/api/authenticate": "pubkey", "/api/challenge": "target_pubkey"} {
		for body, cause := range map[string]string{
			``: "body is required", `{}`: "KEY is missing", `null`: "KEY is missing", `{"KEY":null}`: "KEY is missing",
			`{"KEY":" "}`: "KEY is missing", `{"KEY":7}`: "KEY must be a string", `{"KEY":"02zz"}`: "KEY: ",
			`[]`: "JSON object", `KEY=02ab`: "not JSON", `{"KEY":"`: "not JSON",
		} {
			post(t, n.OwnerURL+path, strings.ReplaceAll(body, "KEY", field)).fails(400, "malformed", strings.ReplaceAll(cause, "KEY", field))
		}
		post(t, n.OwnerURL+path, strings.Repeat(" ", 16<<10)+"{}").fails(413, "too_large", "16384")
	}
}

func TestARevokedIdentityIsKnownButNotAuthenticated(t *testing.T) {
	n := still(t, stranger, "ignore_penalty=100", "challenge_window_seconds=1", "challenge_window_blocks=1")
	challenge := n.Sign(t, alice, reputation.ChallengeDraft(&n.Genesis().Params, bob.Public(), [32]byte{1}))
	now := time.Now()
	forge.Mine(t, n.Chain(), now, n.Sign(t, bob, reputation.PresenceDraft(true)), challenge)
	forge.Mine(t, n.Chain(), now.Add(time.Second), n.Sign(t, alice, reputation.IgnoreDraft(bob.Public(), challenge.ID())))

	post(t, n.OwnerURL+"/api/authenticate", keyField("pubkey", bob)).is(`{"authenticated":false,"registered":true,"balance":0,"revoked":true}`)
	get(t, n.OwnerURL+"/v1/identities/"+bob.Public().DID()).has(`{"ignored":1,"solved":0,"revoked":true,"authenticated":false,"present":false}`)
	get(t, n.OwnerURL+"/api/status").has(`{"identities":3,"auth_count":2,"rev_count":1}`)
}

func TestAnIdentityIsFoundByDIDOrHex(t *testing.T) {
	n := still(t, me)
	url, key := n.PublicURL+"/v1/identities/", alice.Public()
	for _, id := range []string{key.DID(), key.Hex(), "%20" + strings.ToUpper(key.Hex())} {
		get(t, url+id).has(fmt.Sprintf(`{"did":%q,"pubkey":%q,"balance":100,"solved":0,"ignored":0,
			"authenticated":true,"revoked":false,"present":false,"challenge":null}`, key.DID(), key.Hex()))
	}
	get(t, url+stranger.Public().DID()).fails(404, "not_registered")
	get(t, url+"alice").fails(400, "malformed")
}

func listed(t *testing.T, a answer) []string {
	t.Helper()
	var list []wire.Identity
	must(t, json.Unmarshal([]byte(a.hasStatus(200).body), &list))
	keys := make([]string, len(list))
	for i, id := range list {
		keys[i] = id.Pubkey
	}
	return keys
}

func TestIdentitiesAreListedOnceEachAcrossPages(t *testing.T) {
	const founders, total = 1000, 1003
	n := nodetest.Start(t, nodetest.Options{Genesis: nodetest.Genesis(t, founders), Key: stranger, NoRegister: true, NoMine: true})
	for i := founders + 1; i <= total; i++ {
		submit(t, n, forge.Key(i), registration(t, n, forge.Key(i)))
	}
	n.Confirm(t)
	const path = "/api/identities"

	all := listed(t, get(t, n.OwnerURL+path))
	if distinct := len(slices.Compact(slices.Sorted(slices.Values(all)))); len(all) != total || distinct != total {
		t.Fatalf("listed %d identities, %d of them distinct; want %d", len(all), distinct, total)
	}
	first := get(t, n.PublicURL+path)
	next, _, _ := strings.Cut(strings.TrimPrefix(first.header.Get("Link"), "<"), `>; rel="next"`)
	for url, want := range map[string][]string{
		n.OwnerURL + path + "?limit=1002":              all[:1002],
		n.OwnerURL + path + "?limit=2&after=" + all[4]: all[5:7],
		n.OwnerURL + path + "?after=" + all[2]:         all[3:],
		n.PublicURL + path:                             all[:1000],
		n.PublicURL + next:                             all[1000:],
	} {
		if got := listed(t, get(t, url)); !slices.Equal(got, want) {
			t.Errorf("%s listed %d identities, and not the %d expected", url, len(got), len(want))
		}
	}
	get(t, n.OwnerURL+path+"?limit=1").has(`[{"pubkey":"*","balance":100,"solved":0,"ignored":0,"authenticated":true,"revoked":false,"registered_at":"*"}]`)
	get(t, n.OwnerURL+path+"?after="+all[total-1]).is("[]")
	get(t, n.PublicURL+path+"?limit=1001").fails(400, "malformed", "1000")

	for limit, want := range map[int]int{0: total, 7: 7, 1000: 1000, 1001: 1001, 5000: total} {
		list, err := n.Client.Identities(t.Context(), "", limit)
		if err != nil || len(list) != want || list[want-1].Pubkey != all[want-1] {
			t.Errorf("the client listed %d with limit %d: %v", len(list), limit, err)
		}
	}
}

func TestABadQueryNamesItsParameter(t *testing.T) {
	n := still(t, me)
	for _, query := range []string{
		"identities?limit=0", "identities?limit=-1", "identities?limit=ten", "identities?after=nobody",
		"logs?since=-1", "logs?since=99999999999999999999", "incoming-challenges?since=x",
	} {
		name := query[strings.Index(query, "?")+1 : strings.Index(query, "=")]
		get(t, n.OwnerURL+"/api/"+query).fails(400, "malformed", name)
	}
}
