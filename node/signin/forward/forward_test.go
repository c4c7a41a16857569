package forward_test

import (
	"net/http"
	"net/http/httptest"
	"net/url"
	"strings"
	"testing"

	"github.com/repute-net/repute/chain/forge"
	"github.com/repute-net/repute/node/client/gate"
	"github.com/repute-net/repute/node/nodetest"
	"github.com/repute-net/repute/node/signin"
	"github.com/repute-net/repute/node/signin/forward"
	"github.com/repute-net/repute/node/signin/forward/visitor"
	"github.com/repute-net/repute/node/wire"
	"github.com/repute-net/repute/reputation"
)

var member, other = forge.Key(2), forge.Key(3)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func startNode(t *testing.T) *nodetest.Node {
	return nodetest.Start(t, nodetest.Options{Genesis: nodetest.Genesis(t, 3), Key: forge.Key(1), NoMine: true})
}

// guard starts a site that shows its visitor's subject, and returns its origin.
// A fault stands for a proxy's mistake.
func guard(t *testing.T, n *nodetest.Node, name, policy string, faults ...func(*http.Request)) string {
	server := httptest.NewUnstartedServer(nil)
	origin := "http://" + server.Listener.Addr().String()
	_, err := n.Client.AddApp(t.Context(), wire.AppRequest{Name: name, Policy: policy, Origins: []string{origin}})
	must(t, err)
	g, err := gate.New(gate.Config{Node: n.PublicURL, Origin: origin})
	must(t, err)
	t.Cleanup(g.Close)
	site := g.Protect(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		_, _ = w.Write([]byte(gate.Subject(r.Context())))
	}))
	server.Config.Handler = http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		for _, fault := range faults {
			fault(r)
		}
		site.ServeHTTP(w, r)
	})
	server.Start()
	t.Cleanup(server.Close)
	return origin
}

func checkURL(n *nodetest.Node, origin string) string {
	return n.PublicURL + "/v1/forward-auth?origin=" + origin
}

func TestEachApplicationKnowsEachIdentityByItsOwnStableName(t *testing.T) {
	n := startNode(t)
	forum, shop := guard(t, n, "forum", ""), guard(t, n, "shop", "")
	v := visitor.New(t)
	first := v.SignIn(forum, member)
	first.Shows(t, 200)
	names := map[string]bool{"": true, first.Body: true, v.SignIn(shop, member).Body: true, visitor.New(t).SignIn(forum, other).Body: true}
	if len(names) != 4 {
		t.Errorf("got the subjects %v", names)
	}
	visitor.New(t).SignIn(forum, member).Shows(t, 200, first.Body)
	v.Get(forum).Shows(t, 200, first.Body) // the shop's cookie, on the same host, replaced nothing
}

func TestADenialIsNever200(t *testing.T) {
	n := startNode(t)
	origin := guard(t, n, "forum", "")
	check := checkURL(n, origin)
	v := visitor.New(t).StopAtRedirects()
	for _, c := range []struct {
		url      string
		headers  []string
		status   int
		location bool
	}{
		{check, nil, 401, true},
		{check + "&redirect=true", nil, 303, true},
		{check + "&redirect=true", []string{"Sec-Fetch-Mode: navigate", "X-Forwarded-Method: POST"}, 303, true},
		{check + "&redirect=true", []string{"Sec-Fetch-Mode: no-cors"}, 401, false},
		{check + "&redirect=true", []string{"X-Forwarded-Method: POST"}, 401, false},
		{check, []string{"Repute-Subject: me"}, 401, true},
		{check, []string{"X-Forwarded-Uri: /.repute/v1/forward-auth/start"}, 403, false},
		{check + "&origin=" + origin, nil, 403, false},
		{checkURL(n, "https://unknown.example"), nil, 403, false},
		{checkURL(n, "javascript:alert(1)"), nil, 403, false},
		{n.PublicURL + "/v1/forward-auth", []string{"X-Forwarded-Host: " + strings.TrimPrefix(origin, "http://")}, 403, false},
		{n.PublicURL + "/v1/forward-auth/", nil, 404, false},
	} {
		page := v.Get(c.url, c.headers...)
		if page.Status != c.status || (page.Header.Get("Location") != "") != c.location || page.Header.Get(wire.SubjectHeader) != "" {
			t.Errorf("%s with %q: got %d and %v", c.url, c.headers, page.Status, page.Header)
		}
	}
}

func TestAVisitorCannotChooseALaxerApplication(t *testing.T) {
	n := startNode(t)
	strict, lax := guard(t, n, "strict", "balance >= 500"), guard(t, n, "lax", "authenticated")
	v := visitor.New(t)
	v.SignIn(lax, member).Shows(t, 200)
	if state := v.Answer(v.Begin(strict), member); state.Status != wire.SignInDenied {
		t.Errorf("got %+v", state)
	}
	host := strings.TrimPrefix(lax, "http://")
	v.StopAtRedirects().Get(strict+"/?origin="+lax, "Host: "+host, "X-Forwarded-Host: "+host).Shows(t, 303)
	v.Get(checkURL(n, strict), "Host: "+host, "X-Forwarded-Host: "+host).Shows(t, 401)
}

func TestAVisitorReturnsToTheSamePageAndNeverLeavesTheOrigin(t *testing.T) {
	n := startNode(t)
	origin := guard(t, n, "forum", "")
	v := visitor.New(t)
	address := origin + "/a%2Fb//c;d?x=1&y=%26+z&return=/elsewhere&x=2"
	if page := v.SignIn(address, member); page.URL != address {
		t.Errorf("returned to %s", page.URL)
	}
	v.StopAtRedirects()
	for target, want := range map[string]string{
		"https://other.example/": "/", "@other.example": "/", ".other.example": "/", "javascript:alert(1)": "/", "": "/",
		"/a\r\nSet-Cookie: a=b": "/", "/.repute/v1/forward-auth/sign-out": "/", "/" + strings.Repeat("a", 2048): "/",
		"//other.example": "//other.example", `/\other.example`: `/\other.example`,
	} {
		page := v.Get(origin + "/.repute/v1/forward-auth/done?" + url.Values{"origin": {origin}, "return": {target}}.Encode())
		if got := page.Header.Get("Location"); got != origin+want {
			t.Errorf("%.40q led to %.80q", target, got)
		}
	}
}

func TestThePolicyIsCheckedOnEveryRequest(t *testing.T) {
	n := startNode(t)
	origin := guard(t, n, "forum", `authenticated && !present && "<b>" != ""`)
	v := visitor.New(t)
	v.SignIn(origin, member).Shows(t, 200)

	_, err := n.Client.Submit(t.Context(), n.Sign(t, member, reputation.PresenceDraft(true)).Bytes())
	must(t, err)
	n.Confirm(t)
	v.Get(checkURL(n, origin)).Shows(t, 401)
	v.Get(origin).Shows(t, 403, "the identity is present", "&lt;b&gt;", "Use another identity")
	v.SignIn(origin+"/.repute/v1/forward-auth/start?again&origin="+origin, other).Shows(t, 200)
}

func TestNobodyPassesWhileTheNodeCannotJudge(t *testing.T) {
	n := startNode(t)
	origin := guard(t, n, "forum", "")
	v := visitor.New(t)
	v.SignIn(origin, member).Shows(t, 200)
	n.Stop()
	v.Get(origin).Shows(t, 503, "be checked just now")
}

func TestRemovingAnApplicationEndsItsSessions(t *testing.T) {
	n := startNode(t)
	origin := guard(t, n, "forum", "")
	v := visitor.New(t)
	v.SignIn(origin, member).Shows(t, 200)
	_, err := n.Client.RemoveApp(t.Context(), "forum")
	must(t, err)
	v.Get(origin).Shows(t, 403, "repute app add NAME --origin "+origin)
	_, err = n.Client.AddApp(t.Context(), wire.AppRequest{Name: "forum", Origins: []string{origin}})
	must(t, err)
	v.Begin(origin)
}

func TestASessionOutlivesARestartAndAChangeOfAddress(t *testing.T) {
	n := startNode(t)
	origin := guard(t, n, "forum", "")
	v := visitor.New(t)
	subject := v.SignIn(origin, member).Body

	reopened, err := signin.Open(signin.Config{Gate: signin.FullGate(n.Node), Local: n.DB.Local()})
	must(t, err)
	w, r := httptest.NewRecorder(), httptest.NewRequest(http.MethodGet, checkURL(n, origin), nil)
	r.Header.Set("Cookie", v.Session(origin))
	forward.New(reopened).ServeHTTP(w, r)
	if w.Code != 200 || w.Header().Get(wire.SubjectHeader) != subject {
		t.Errorf("got %d and %v", w.Code, w.Header())
	}
}

func TestSigningOutTakesAPostFromTheSite(t *testing.T) {
	origin := guard(t, startNode(t), "forum", "")
	v := visitor.New(t)
	subject := v.SignIn(origin, member).Body
	v.Get(origin+gate.SignOutPath).Shows(t, 200, "Sign out?")
	v.Send(http.MethodPost, origin+gate.SignOutPath, nil, "Sec-Fetch-Site: cross-site").Shows(t, 403)
	v.Send(http.MethodPost, origin+gate.SignOutPath, nil, "Origin: https://other.example").Shows(t, 403)
	v.Get(origin).Shows(t, 200, subject)
	v.Send(http.MethodPost, origin+gate.SignOutPath, nil, "Origin: "+origin).Shows(t, 200, "signed out")
	v.Begin(origin)
}

func TestABrowserWithoutCookiesIsToldBeforeItSignsIn(t *testing.T) {
	origin := guard(t, startNode(t), "forum", "")
	v := visitor.New(t)
	v.Client.Jar = nil
	v.Get(origin).Shows(t, 403, "needs cookies")
	v.Get(origin+"/.repute/v1/forward-auth/done?origin="+origin).Shows(t, 403, "needs cookies")
}

func TestAProxyThatDropsCookiesCausesAMessageAndNoLoop(t *testing.T) {
	origin := guard(t, startNode(t), "forum", "", func(r *http.Request) {
		if !strings.HasPrefix(r.URL.Path, gate.Prefix) {
			r.Header.Del("Cookie")
		}
	})
	v := visitor.New(t)
	v.Client.CheckRedirect = func(_ *http.Request, via []*http.Request) error {
		if len(via) >= 20 { // where browsers give up
			return http.ErrUseLastResponse
		}
		return nil
	}
	v.SignIn(origin, member).Shows(t, http.StatusLoopDetected, "goes in circles", "Cookie header")
}

func TestAPageWithManyAssetsIsNotRateLimited(t *testing.T) {
	n := startNode(t)
	origin := guard(t, n, "forum", "")
	v := visitor.New(t)
	v.SignIn(origin, member).Shows(t, 200)
	nodetest.Eventually(t, "the proxy's address has spent its allowance", func() bool {
		return v.Get(n.PublicURL+"/api/identities").Status == http.StatusTooManyRequests
	})
	for range 500 {
		v.Get(origin+"/image.png", "Sec-Fetch-Mode: no-cors").Shows(t, 200)
	}
}
