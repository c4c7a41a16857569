package login

import (
	"context"
	"encoding/json"
	"errors"
	"io"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"
	"time"
	"unicode"

	"github.com/repute-net/repute/chain/forge"
	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/chain/params"
	"github.com/repute-net/repute/chain/refusal"
	"github.com/repute-net/repute/node/signin/proof"
	"github.com/repute-net/repute/node/wire"
)

const site = "https://forum.example"

// owner is a Signer that remembers what it signed.
type owner struct {
	genesis *params.Genesis
	signed  []proof.Statement
}

func (o *owner) Genesis() *params.Genesis { return o.genesis }
func (o *owner) Key() identity.PublicKey  { return forge.Key(1).Public() }

func (o *owner) Prove(s proof.Statement) (proof.Statement, error) {
	s, err := proof.Sign(forge.Key(1), s)
	if err == nil {
		o.signed = append(o.signed, s)
	}
	return s, err
}

func newOwner(t *testing.T) (*owner, wire.SignIn) {
	o := &owner{genesis: forge.Genesis(t)}
	return o, wire.SignIn{
		App: "Forum", Origin: site, Provider: "https://id.example", Network: o.genesis.HexID(),
		Nonce: "nonce", Policy: "authenticated", Status: wire.SignInWaiting,
	}
}

func answering[T any](status int, body T) http.HandlerFunc {
	return func(w http.ResponseWriter, _ *http.Request) {
		w.WriteHeader(status)
		_ = json.NewEncoder(w).Encode(body)
	}
}

// provide serves one sign-in under a prefix, and returns its origin and address.
func provide(t *testing.T, state, receive http.HandlerFunc) (origin, address string) {
	mux := http.NewServeMux()
	mux.Handle("GET /.repute/signin/abc/state", state)
	if receive != nil {
		mux.Handle("POST /.repute/signin/abc/proof", receive)
	}
	server := httptest.NewServer(mux)
	t.Cleanup(server.Close)
	return server.URL, server.URL + "/.repute/signin/abc"
}

func wantRefusal(t *testing.T, err error, code refusal.Code, words string) {
	t.Helper()
	if rule, ok := refusal.As(err); !ok || rule.Code != code || !strings.Contains(rule.Message, words) {
		t.Errorf("got %v, want a refusal %s that says %q", err, code, words)
	}
}

func TestAGoBetweenGetsAStatementThatOnlyItCanUse(t *testing.T) {
	o, attempt := newOwner(t)
	approved := attempt
	approved.Status = wire.SignInApproved
	received := make(chan []byte, 1)
	origin, address := provide(t, answering(200, attempt), func(w http.ResponseWriter, r *http.Request) {
		body, _ := io.ReadAll(r.Body)
		received <- body
		answering(200, approved)(w, r)
	})

	preview, err := Preview(t.Context(), o, nil, " repute login "+address+"?x#y\n")
	if err != nil || preview.Provider != origin || preview.Origin != site || preview.DID != o.Key().DID() || len(o.signed) != 0 {
		t.Fatalf("the preview is %+v, %v, after %d signatures", preview, err, len(o.signed))
	}
	outcome, err := Approve(t.Context(), o, nil, wire.LoginApproval{URL: address, Origin: site})
	if err != nil || outcome.Status != wire.SignInApproved || outcome.Provider != origin {
		t.Fatalf("the outcome is %+v, %v", outcome, err)
	}
	statement, err := proof.Parse(<-received)
	if err != nil {
		t.Fatal(err)
	}
	want := proof.Statement{Network: attempt.Network, Origin: site, Provider: origin, Nonce: attempt.Nonce}
	if err := proof.Verify(statement, want, time.Now()); err != nil {
		t.Error(err)
	}
	want.Provider = attempt.Provider
	wantRefusal(t, proof.Verify(statement, want, time.Now()), proof.OtherProvider, origin)
}

func TestNothingIsSignedForABadAttempt(t *testing.T) {
	for name, test := range map[string]struct {
		change func(*wire.SignIn)
		code   refusal.Code
		words  string
	}{
		"another network":  {func(a *wire.SignIn) { a.Network = strings.Repeat("a", 64) }, OtherNetwork, "aaaaaaaaaaaa"},
		"another site":     {func(a *wire.SignIn) { a.Origin = "https://bank.example" }, OtherSite, "bank.example"},
		"a lookalike site": {func(a *wire.SignIn) { a.Origin = "https://f\u043erum.example" }, BadProvider, "plain origin"},
		"a strange nonce":  {func(a *wire.SignIn) { a.Nonce = `","type":"transfer` }, BadProvider, "nonce"},
		"expired":          {func(a *wire.SignIn) { a.Status = wire.SignInExpired }, Closed, "is over"},
		"approved":         {func(a *wire.SignIn) { a.Status = wire.SignInApproved }, Closed, "already"},
		"too long":         {func(a *wire.SignIn) { a.App = strings.Repeat("a", maxAnswerBytes) }, BadProvider, "more than"},
	} {
		t.Run(name, func(t *testing.T) {
			o, attempt := newOwner(t)
			test.change(&attempt)
			_, address := provide(t, answering(200, attempt), nil)
			_, err := Approve(t.Context(), o, nil, wire.LoginApproval{URL: address, Origin: site})
			wantRefusal(t, err, test.code, test.words)
			if len(o.signed) != 0 {
				t.Errorf("signed %+v", o.signed)
			}
		})
	}
}

func TestOnlyTheAddressOfASignInPageIsFetched(t *testing.T) {
	for _, address := range []string{
		"", "javascript:alert(1)", "file:///signin/abc", "http://id.example/signin/abc", "https://me@id.example/signin/abc",
		"https://id.example/", "https://id.example/signin/", "https://id.example/signin/abc/finish",
		"https://id.example/a/../signin/abc", "https://id.example/%2e%2e/signin/abc", "https://id.example/?/signin/abc",
	} {
		_, err := parsePage(address)
		wantRefusal(t, err, BadURL, "sign-in page")
	}
}

func TestARedirectIsNeverFollowed(t *testing.T) {
	o, attempt := newOwner(t)
	elsewhere := httptest.NewServer(http.HandlerFunc(func(http.ResponseWriter, *http.Request) { t.Error("followed a redirect") }))
	defer elsewhere.Close()
	redirect := http.RedirectHandler(elsewhere.URL, http.StatusTemporaryRedirect).ServeHTTP
	for _, state := range []http.HandlerFunc{redirect, answering(200, attempt)} {
		_, address := provide(t, state, redirect)
		_, err := Approve(t.Context(), o, nil, wire.LoginApproval{URL: address, Origin: site})
		wantRefusal(t, err, BadProvider, "redirect")
	}
}

func TestAStalledProviderIsGivenUp(t *testing.T) {
	o, _ := newOwner(t)
	_, address := provide(t, func(w http.ResponseWriter, r *http.Request) {
		_ = http.NewResponseController(w).Flush()
		<-r.Context().Done()
	}, nil)
	ctx, cancel := context.WithTimeout(t.Context(), 100*time.Millisecond)
	defer cancel()
	_, err := Preview(ctx, o, nil, address)
	wantRefusal(t, err, Unreachable, "did not answer")
}

func TestAProvidersTextStaysShortPlainText(t *testing.T) {
	hostile := "a\x1b[2J\u009b\u202e\nSite: https://bank.example" + strings.Repeat("!", 1000)
	o, attempt := newOwner(t)
	attempt.App, attempt.Policy = hostile, hostile
	denied := attempt
	denied.Status, denied.Nonce = wire.SignInDenied, hostile
	denied.Verdict = &wire.Verdict{
		DID: hostile, Policy: hostile, Reasons: append([]string{hostile}, make([]string, 100)...), Help: []string{hostile},
		Facts: wire.Facts{"balance": []byte("100"), "motto": []byte(`"\u001b"`)},
	}
	_, address := provide(t, answering(200, attempt), answering(200, denied))
	preview, previewErr := Preview(t.Context(), o, nil, address)
	outcome, err := Approve(t.Context(), o, nil, wire.LoginApproval{URL: address, Origin: site})
	if err := errors.Join(previewErr, err); err != nil {
		t.Fatal(err)
	}
	_, address = provide(t, answering(403, wire.Error{Message: hostile}), nil)
	_, complaint := Preview(t.Context(), o, nil, address)

	v := outcome.Verdict
	for _, text := range []string{preview.App, preview.Policy, outcome.App, outcome.Nonce, v.DID, v.Policy, v.Reasons[0], v.Help[0], complaint.Error()} {
		hidden := strings.ContainsFunc(text, func(r rune) bool { return !unicode.IsPrint(r) })
		if hidden || len(text) > 600 || !strings.Contains(text, `a\x1b[2J\u009b\u202e Site:`) {
			t.Errorf("passed on %q", text)
		}
	}
	if len(v.Reasons) != maxLines || len(v.Facts) != 1 || string(v.Facts["balance"]) != "100" {
		t.Errorf("passed on %d reasons and the facts %s", len(v.Reasons), v.Facts)
	}
}
