package journeys

import (
	"net/http"
	"net/http/cookiejar"
	"net/url"

	"github.com/coreos/go-oidc/v3/oidc"
	"golang.org/x/oauth2"

	"github.com/repute-net/repute/node/wire"
)

// callback is never called: a visit stops at the redirect.
const callback = "https://forum.example/callback"

// site is a relying party that knows only OpenID Connect.
type site struct {
	w        *world
	config   oauth2.Config
	verifier *oidc.IDTokenVerifier
}

// visit is a sign-in that has begun, and the cookies of whoever began it.
type visit struct {
	*site
	browser *http.Client
	page    string
}

func (w *world) addSite(name, policy string) *site {
	w.Helper()
	return w.founders[0].addSite(name, policy)
}

func (p *peer) addSite(name, policy string) *site {
	w := p.w
	w.Helper()
	app := decode[wire.App](p.run("app", "add", name, "--redirect", callback, "--policy", policy, "--json"))
	provider, err := oidc.NewProvider(w.Context(), app.Issuer)
	w.must(err)
	endpoint := provider.Endpoint()
	endpoint.AuthStyle = oauth2.AuthStyleInHeader // or the library repeats a refused request another way
	return &site{w: w, verifier: provider.Verifier(&oidc.Config{ClientID: app.ClientID}), config: oauth2.Config{
		ClientID: app.ClientID, ClientSecret: app.ClientSecret, Endpoint: endpoint,
		RedirectURL: callback, Scopes: []string{oidc.ScopeOpenID, oidc.ScopeOfflineAccess},
	}}
}

func (s *site) begin() visit {
	s.w.Helper()
	jar, err := cookiejar.New(nil)
	s.w.must(err)
	v := visit{site: s, browser: &http.Client{
		Jar: jar, Timeout: patience,
		CheckRedirect: func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse },
	}}
	v.page = v.redirect(s.config.AuthCodeURL("state")).String()
	return v
}

func (v visit) redirect(from string) *url.URL {
	v.w.Helper()
	request, err := http.NewRequestWithContext(v.w.Context(), http.MethodGet, from, nil)
	v.w.must(err)
	response, err := v.browser.Do(request)
	v.w.must(err)
	defer response.Body.Close()
	to, err := response.Location()
	if err != nil {
		v.w.Fatalf("%s answered %s, and no redirect", from, response.Status)
	}
	return to
}

// signIn has a node approve a visit, and returns what the site learns.
func (s *site) signIn(p *peer) (subject string, token *oauth2.Token) {
	w := s.w
	w.Helper()
	v := s.begin()
	p.run("login", v.page, "--yes").succeeds("Approved")
	next := v.redirect(v.page + "/finish")
	token, err := s.config.Exchange(w.Context(), next.Query().Get("code"))
	w.must(err)
	raw, _ := token.Extra("id_token").(string)
	id, err := s.verifier.Verify(w.Context(), raw)
	w.must(err)
	return id.Subject, token
}

func (s *site) refresh(token *oauth2.Token) (*oauth2.Token, error) {
	return s.config.TokenSource(s.w.Context(), &oauth2.Token{RefreshToken: token.RefreshToken}).Token()
}
