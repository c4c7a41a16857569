package visitors

import (
	"context"
	"crypto/rand"
	"fmt"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/coreos/go-oidc/v3/oidc"
	"golang.org/x/oauth2"

	"github.com/repute-net/repute/node/datadir"
	"github.com/repute-net/repute/node/wire"
	"github.com/repute-net/repute/testnet"
	"github.com/repute-net/repute/testnet/internal/browser"
	"github.com/repute-net/repute/testnet/testbin"
)

const (
	patience = 2 * time.Minute
	welcome  = "Welcome, "
)

func TestMain(m *testing.M) { os.Exit(testbin.Run(m)) }

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func startNode(t *testing.T, flags ...string) *testnet.Process {
	t.Helper()
	if testing.Short() {
		t.Skip("this test runs real nodes")
	}
	binary := testbin.Path(t)
	ctx, cancel := context.WithTimeout(t.Context(), patience)
	defer cancel()
	node, err := testnet.Start(ctx, binary, datadir.Dir(filepath.Join(t.TempDir(), "data")), flags...)
	must(t, err)
	t.Cleanup(node.Kill)
	return node
}

func startProvider(t *testing.T) *testnet.Process {
	t.Helper()
	provider := startNode(t, "--dev", "--public", "127.0.0.1:0")
	awaitAllowed(t, provider, provider.DID)
	return provider
}

func awaitAllowed(t *testing.T, provider *testnet.Process, did string) {
	t.Helper()
	for deadline := time.Now().Add(patience); ; time.Sleep(50 * time.Millisecond) {
		verdict, err := provider.Client.Verdict(t.Context(), did, "authenticated")
		if err == nil && verdict.Allowed {
			return
		}
		if time.Now().After(deadline) {
			t.Fatalf("%s was never allowed: %+v, %v", did, verdict, err)
		}
	}
}

// repute runs the real command, and returns all that it printed.
func repute(t *testing.T, input string, status int, args ...string) string {
	t.Helper()
	command := testnet.Command(testbin.Path(t), args...)
	command.Stdin = strings.NewReader(input)
	output, err := command.CombinedOutput()
	if command.ProcessState.ExitCode() != status {
		t.Fatalf("%q did not exit with %d: %v\n%s", args, status, err, output)
	}
	return string(output)
}

func wantText(t *testing.T, text string, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if !strings.Contains(text, part) {
			t.Errorf("%q is missing from:\n%s", part, text)
		}
	}
}

// site is a relying party that knows only OpenID Connect.
type site struct {
	url, issuer string
	config      oauth2.Config
	verifier    *oidc.IDTokenVerifier
	pkce        sync.Map // by state
}

func startSite(t *testing.T, provider *testnet.Process, name, policy string) *site {
	t.Helper()
	return startParty(t, provider, wire.AppRequest{Name: name, Policy: policy})
}

func startParty(t *testing.T, provider *testnet.Process, request wire.AppRequest) *site {
	t.Helper()
	server := httptest.NewUnstartedServer(nil)
	t.Cleanup(server.Close)
	s := &site{url: "http://" + server.Listener.Addr().String()}
	request.RedirectURIs = []string{s.url + "/callback"}
	app, err := provider.Client.AddApp(t.Context(), request)
	must(t, err)
	discovered, err := oidc.NewProvider(t.Context(), app.Issuer)
	must(t, err)
	s.issuer, s.verifier = app.Issuer, discovered.Verifier(&oidc.Config{ClientID: app.ClientID})
	s.config = oauth2.Config{
		ClientID: app.ClientID, ClientSecret: app.ClientSecret, Endpoint: discovered.Endpoint(),
		RedirectURL: s.url + "/callback", Scopes: []string{oidc.ScopeOpenID},
	}
	mux := http.NewServeMux()
	mux.HandleFunc("GET /{$}", s.begin)
	mux.HandleFunc("GET /callback", func(w http.ResponseWriter, r *http.Request) {
		subject, err := s.finish(r)
		if err != nil {
			t.Errorf("the relying party failed: %v", err)
		}
		fmt.Fprint(w, welcome+subject)
	})
	server.Config.Handler = mux
	server.Start()
	return s
}

func (s *site) begin(w http.ResponseWriter, r *http.Request) {
	state, verifier := rand.Text(), oauth2.GenerateVerifier()
	s.pkce.Store(state, verifier)
	http.Redirect(w, r, s.config.AuthCodeURL(state, oauth2.S256ChallengeOption(verifier)), http.StatusFound)
}

func (s *site) finish(r *http.Request) (subject string, err error) {
	verifier, ok := s.pkce.LoadAndDelete(r.FormValue("state"))
	if !ok {
		return "", fmt.Errorf("%s has an unknown state", r.URL)
	}
	token, err := s.config.Exchange(r.Context(), r.FormValue("code"), oauth2.VerifierOption(verifier.(string)))
	if err != nil {
		return "", err
	}
	raw, _ := token.Extra("id_token").(string)
	id, err := s.verifier.Verify(r.Context(), raw)
	if err != nil {
		return "", err
	}
	return id.Subject, nil
}

// visit leads a tab to the sign-in page, and returns the address in its command.
func (s *site) visit(tab *browser.Tab) string {
	tab.Go(s.url)
	tab.WaitText("#origin", s.url)
	return strings.TrimPrefix(tab.Text("#command"), "repute login ")
}

// subject waits until the site has let the tab in, and returns as whom.
func subject(tab *browser.Tab) string {
	tab.WaitText("body", welcome)
	return strings.TrimPrefix(tab.Text("body"), welcome)
}
