package api_test

import (
	"log/slog"
	"net/http"
	"slices"
	"strings"
	"testing"

	"github.com/repute-net/repute/node/api"
	"github.com/repute-net/repute/node/nodetest"
	"github.com/repute-net/repute/node/telemetry"
)

// Who may call what is written out again here, so that opening a route to the
// public takes two edits.
var (
	ownerRoutes = []string{
		"GET /api/status", "GET /api/my-identity", "POST /api/register", "POST /api/connect", "GET /api/peers",
		"POST /api/sync", "POST /api/mine", "GET /api/mempool", "POST /api/challenge", "GET /api/issued-challenges",
		"GET /api/incoming-challenges", "GET /api/logs", "GET /metrics", "GET /v1/doctor",
		"GET /v1/history/balance", "GET /v1/history/challenges", "GET /v1/identities", "GET /v1/blocks", "GET /v1/peers",
	}
	tokenRoutes = []string{
		"GET /v1/backup", "POST /v1/chain/verify",
		"POST /v1/dashboard/codes", "GET /v1/dashboard/session", "DELETE /v1/dashboard/session",
		"GET /v1/apps", "POST /v1/apps", "DELETE /v1/apps/{id}", "POST /v1/login/preview", "POST /v1/login/approve",
	}
	publicRoutes = []string{
		"GET /api/identities", "POST /api/authenticate", "GET /v1/network", "GET /v1/blocks/{ref}",
		"GET /v1/identities/{id}", "GET /v1/verdict", "GET /v1/policies", "POST /v1/events", "GET /v1/events/{cid}", "GET /openapi.json",
	}
	probes = []string{"GET /healthz", "GET /readyz"}
	// doorways are on the owner's listener, and need no token.
	doorways = []string{"POST /v1/dashboard/session"}
)

// featureRoutes is the same list for one kind of evidence.
type featureRoutes struct{ owner, token, public []string }

var features = []featureRoutes{
	trustRoutes,
	custodyRoutes,
	commitmentRoutes,
	sponsorRoutes,
	directoryRoutes,
	honeypotRoutes,
	creditRoutes,
	wotRoutes,
	poolRoutes,
	credentialRoutes,
	vouchRoutes,
	juryRoutes,
	rulesetRoutes,
	walletRoutes,
	blobRoutes,
	committeeRoutes,
	translogRoutes,
	checkpointRoutes,
	blindTokenRoutes,
	bundleRoutes,
	thresholdRoutes,
}

func init() {
	for _, f := range features {
		ownerRoutes, tokenRoutes, publicRoutes = append(ownerRoutes, f.owner...), append(tokenRoutes, f.token...), append(publicRoutes, f.public...)
	}
}

func call(t *testing.T, base, route string, headers ...string) answer {
	t.Helper()
	method, path, _ := strings.Cut(route, " ")
	return send(t, method, base+path, "", headers...)
}

// passes checks that a request got past the guard to its route.
func (a answer) passes() {
	a.t.Helper()
	// The route of the newest checkpoint has nothing to serve on a new chain.
	nothingYet := a.status == http.StatusNotFound && strings.Contains(a.body, "no checkpoint is final yet")
	if a.status != http.StatusOK && a.status != http.StatusBadRequest && !nothingYet {
		a.t.Errorf("got %d %s", a.status, a.body)
	}
}

func TestThePublicListenerHasNoneOfTheOwnersRoutes(t *testing.T) {
	n := still(t, me)
	for _, route := range slices.Concat(ownerRoutes, tokenRoutes, doorways) {
		got := call(t, n.PublicURL, route, "Authorization: Bearer "+n.Token)
		if _, path, _ := strings.Cut(route, " "); slices.Contains(publicRoutes, "GET "+path) {
			got.fails(405, "method_not_allowed")
		} else {
			got.fails(404, "not_found")
		}
	}
	for _, route := range slices.Concat(publicRoutes, probes) {
		// Together the routes cost more than one address may spend at once.
		var got answer
		nodetest.Eventually(t, "the allowance covers "+route, func() bool {
			got = call(t, n.PublicURL, route)
			return got.status != http.StatusTooManyRequests
		})
		got.passes()
	}
}

func TestOnLoopbackAnonitysRoutesNeedNoToken(t *testing.T) {
	n := still(t, me)
	for _, route := range slices.Concat(ownerRoutes, publicRoutes, probes) {
		call(t, n.OwnerURL, route).passes()
	}
}

func TestBackupAndVerifyNeedTheTokenEvenOnLoopback(t *testing.T) {
	n := still(t, me)
	for _, route := range tokenRoutes {
		call(t, n.OwnerURL, route).fails(401, "unauthorized")
	}
	post(t, n.OwnerURL+"/v1/chain/verify", "", "Authorization: Bearer "+n.Token).hasStatus(200).has(`{"ok":true,"bad_height":null}`)
}

func TestOffLoopbackOnlyProbesNeedNoToken(t *testing.T) {
	options := stillOptions(t, me)
	options.OffLoopback = true
	n := nodetest.Start(t, options)
	for _, route := range slices.Concat(ownerRoutes, publicRoutes) {
		call(t, n.OwnerURL, route).fails(401, "unauthorized", "Bearer")
		call(t, n.OwnerURL, route, "Authorization: bearer "+n.Token).passes()
	}
	for _, wrong := range []string{"Bearer", "Bearer " + n.Token[1:], "Bearer " + n.Token + "x", "Basic " + n.Token, n.Token} {
		refused := get(t, n.OwnerURL+"/api/status", "Authorization: "+wrong)
		if refused.fails(401, "unauthorized"); refused.header.Get("WWW-Authenticate") != "Bearer" {
			t.Errorf("got headers %v", refused.header)
		}
	}
	for _, route := range probes {
		call(t, n.OwnerURL, route, "Host: 192.0.2.1:5001").passes()
	}
}

func TestAProxiedCallerIsNotOnLoopback(t *testing.T) {
	options := stillOptions(t, me)
	options.Hosts = []string{"Node.Example:443"}
	n := nodetest.Start(t, options)
	for _, sign := range []string{"Host: node.example", "X-Forwarded-For: 192.0.2.1", "X-Real-IP: 192.0.2.1", "Forwarded: for=192.0.2.1"} {
		get(t, n.OwnerURL+"/api/status", sign).fails(401, "unauthorized")
		get(t, n.OwnerURL+"/api/status", sign, "Authorization: Bearer "+n.Token).hasStatus(200)
		get(t, n.PublicURL+"/v1/network", sign).hasStatus(200)
	}
}

func TestAForeignHostIsRefused(t *testing.T) {
	n := still(t, me)
	for _, url := range []string{n.OwnerURL, n.PublicURL} {
		for _, host := range []string{"other.example", "other.example:5001", "localhost.other.example", "127.0.0.1.other.example"} {
			get(t, url+"/v1/network", "Host: "+host, "Authorization: Bearer "+n.Token).fails(403, "foreign_host")
		}
		for _, host := range []string{"localhost", "LocalHost.:5001", "127.0.0.1", "[::1]:5001", "[::1]"} {
			get(t, url+"/v1/network", "Host: "+host).hasStatus(200)
		}
	}
	get(t, n.OwnerURL+"/api/status", "Host: 0.0.0.0:5001").fails(403, "foreign_host")
}

func TestAPageOfAnotherOriginCannotWriteOrRead(t *testing.T) {
	n := still(t, stranger)
	for _, sign := range []string{"Origin: https://other.example", "Origin: null", "Origin: http://127.0.0.1:1", "Sec-Fetch-Site: cross-site", "Sec-Fetch-Site: same-site"} {
		post(t, n.OwnerURL+"/api/register", "", sign).fails(403, "cross_origin")
		post(t, n.PublicURL+"/v1/events", "{}", sign).fails(403, "cross_origin")
	}
	post(t, n.OwnerURL+"/api/register", "", "Origin: "+n.OwnerURL).is(`{"started":true}`)
	header := get(t, n.OwnerURL+"/api/status", "Origin: https://other.example").header
	if header.Get("Access-Control-Allow-Origin") != "" || header.Get("X-Content-Type-Options") != "nosniff" {
		t.Errorf("got headers %v", header)
	}
}

func TestAWrongPathOrMethodGetsAJSONError(t *testing.T) {
	n := still(t, me)
	for _, path := range []string{"/index.html", "/docs", "/api/nothing", "/api/status/", "/v1/blocks/"} {
		get(t, n.OwnerURL+path).fails(404, "not_found")
	}
	for route, allowed := range map[string]string{"GET /api/mine": "POST", "POST /api/status": "GET, HEAD", "DELETE /v1/blocks/0": "GET, HEAD"} {
		refused := call(t, n.OwnerURL, route)
		if refused.fails(405, "method_not_allowed"); refused.header.Get("Allow") != allowed {
			t.Errorf("%s allows %q", route, refused.header.Get("Allow"))
		}
	}
}

func TestOnlyThePublicListenerLimitsRates(t *testing.T) {
	n := still(t, me)
	var last answer
	nodetest.Eventually(t, "the allowance is spent", func() bool {
		get(t, n.OwnerURL+"/api/identities").hasStatus(200)
		last = get(t, n.PublicURL+"/api/identities")
		return last.status != http.StatusOK
	})
	if last.fails(429, "rate_limited"); last.header.Get("Retry-After") != "1" {
		t.Errorf("got headers %v", last.header)
	}
}

func TestAServerIsNotMadeFromAnUnsafeConfig(t *testing.T) {
	n := still(t, me)
	for cause, config := range map[string]api.Config{
		"token":     {Node: n.Node, Logs: telemetry.NewLogBuffer()},
		"node":      {Token: "t", Log: slog.Default()},
		"wildcard":  {Node: n.Node, Logs: telemetry.NewLogBuffer(), Token: "t", Hosts: []string{"*"}},
		"no scheme": {Node: n.Node, Logs: telemetry.NewLogBuffer(), Token: "t", Hosts: []string{"https://node.example"}},
	} {
		if _, err := api.New(config); err == nil || !strings.Contains(err.Error(), cause) {
			t.Errorf("got %v, want a word on %s", err, cause)
		}
	}
}
