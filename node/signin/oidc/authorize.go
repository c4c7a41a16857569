package oidc

import (
	"net/http"
	"net/url"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/zitadel/oidc/v3/pkg/oidc"
	"github.com/zitadel/oidc/v3/pkg/op"

	"github.com/repute-net/repute/node/signin"
	"github.com/repute-net/repute/node/signin/proof"
)

const (
	codeLifetime = 2 * time.Minute
	// A stranger chooses these, and an attempt holds them in memory.
	maxStateBytes = 2048
	maxNonceBytes = 512
)

var s256Challenge = regexp.MustCompile(`^[A-Za-z0-9_-]{43}$`)

// authorization is a request whose client and redirect URI are trusted.
type authorization struct {
	app                                  signin.App
	redirectURI, state, nonce, challenge string
	scopes                               []string
}

func (p *provider) authorize(w http.ResponseWriter, r *http.Request) {
	a, problem := p.trust(r)
	if problem != "" {
		http.Error(w, "This sign-in can't begin: "+problem+".", http.StatusBadRequest)
		return
	}
	if err := p.read(r, a); err != nil {
		p.refuse(w, r, a, err)
		return
	}
	origin, err := proof.NormalizeOrigin(a.redirectURI)
	if err != nil {
		p.refuse(w, r, a, err)
		return
	}
	p.signIn.Begin(w, r, signin.Start{App: a.app, Origin: origin, Base: p.issuer,
		Finish: func(w http.ResponseWriter, r *http.Request, visitor signin.Visitor) {
			code, err := p.issueCode(a, visitor)
			if err != nil {
				p.refuse(w, r, a, err)
				return
			}
			p.sendBack(w, r, a, url.Values{"code": {code}})
		},
	})
}

// trust finds where answers may be sent. Until it has, a problem can only be
// shown, or anyone could use us to redirect anywhere.
func (p *provider) trust(r *http.Request) (a *authorization, problem string) {
	if r.ParseForm() != nil {
		return nil, "the request is not a well-formed query or form of at most 16 KiB"
	}
	if len(r.Form["client_id"]) != 1 || len(r.Form["redirect_uri"]) != 1 {
		return nil, "the request needs one client_id and one redirect_uri"
	}
	app, ok := p.signIn.App(r.Form.Get("client_id"))
	if !ok {
		return nil, "no application with that client_id is registered here; the node's owner sees them with `repute app list`"
	}
	i := slices.Index(app.RedirectURIs, r.Form.Get("redirect_uri"))
	if i < 0 {
		return nil, "the redirect_uri is not, letter for letter, one of the application's; the node's owner sees them with `repute app list`"
	}
	state := r.Form.Get("state")
	if len(state) > maxStateBytes {
		return nil, "state may have at most 2048 bytes"
	}
	// Copies, so that an attempt does not keep the whole request alive.
	return &authorization{app: app, redirectURI: app.RedirectURIs[i], state: strings.Clone(state)}, ""
}

// read checks the rest of the request and adds it to a.
func (p *provider) read(r *http.Request, a *authorization) error {
	if err := checkOnce(r.Form); err != nil {
		return err
	}
	request, err := op.ParseAuthorizeRequest(r, p.decoder)
	if err != nil {
		return err
	}
	if _, err := op.ValidateAuthReqPrompt(request.Prompt, request.MaxAge); err != nil {
		return err
	}
	invalid := oidc.ErrInvalidRequest().WithDescription
	pkce := request.CodeChallenge != "" || request.CodeChallengeMethod != ""
	switch {
	case request.RequestParam != "":
		return oidc.ErrRequestNotSupported()
	case r.Form.Get("request_uri") != "":
		return &oidc.Error{ErrorType: "request_uri_not_supported"}
	case request.ResponseType == "":
		return invalid("response_type is missing")
	case request.ResponseType != oidc.ResponseTypeCode:
		return &oidc.Error{ErrorType: "unsupported_response_type", Description: "the only response_type is code"}
	case request.ResponseMode != "" && request.ResponseMode != oidc.ResponseModeQuery:
		return invalid("the only response_mode is query")
	case !slices.Contains(request.Scopes, oidc.ScopeOpenID):
		return oidc.ErrInvalidScope().WithDescription("scope must include openid")
	case len(request.Nonce) > maxNonceBytes:
		return invalid("nonce may have at most %d bytes", maxNonceBytes)
	case a.app.Public && !pkce:
		return invalid("a public client must use PKCE: send code_challenge, and code_challenge_method=S256")
	case pkce && (request.CodeChallengeMethod != oidc.CodeChallengeMethodS256 || !s256Challenge.MatchString(request.CodeChallenge)):
		return invalid("code_challenge_method must be S256, and code_challenge 43 characters of base64url")
	case slices.Contains(request.Prompt, oidc.PromptNone):
		return oidc.ErrLoginRequired().WithDescription("this provider keeps no session, so each sign-in shows its page")
	}
	a.nonce, a.challenge = strings.Clone(request.Nonce), strings.Clone(request.CodeChallenge)
	a.scopes = common(supportedScopes, request.Scopes)
	if a.app.Anonymous {
		// A refresh judges the identity again, and here there is none to judge.
		a.scopes = slices.DeleteFunc(a.scopes, func(scope string) bool { return scope == oidc.ScopeOfflineAccess })
	}
	return nil
}

// common returns those of ours that are among theirs.
func common(ours, theirs []string) []string {
	return slices.DeleteFunc(slices.Clone(ours), func(scope string) bool { return !slices.Contains(theirs, scope) })
}

func (p *provider) subject(app signin.App, visitor signin.Visitor) (string, error) {
	if app.Anonymous {
		return visitor.Nullifier.String(), nil
	}
	account, err := p.signIn.Account(visitor.Key)
	return p.signIn.Subject(app, account), err
}

func (p *provider) issueCode(a *authorization, visitor signin.Visitor) (string, error) {
	subject, err := p.subject(a.app, visitor)
	if err != nil {
		return "", err
	}
	now := time.Now()
	id, err := p.grants.add(grant{
		tenancy: tenancy{App: a.app.ID, Subject: subject, Expires: now.Add(codeLifetime).Unix()},
		Key:     visitor.Key, Anonymous: a.app.Anonymous, Scopes: a.scopes, AuthTime: now.Unix(),
		RedirectURI: a.redirectURI, Nonce: a.nonce, Challenge: a.challenge,
	})
	if err != nil {
		return "", err
	}
	return p.tokens.seal(ticket{kind: codeKind, grant: id}), nil
}

func (p *provider) refuse(w http.ResponseWriter, r *http.Request, a *authorization, err error) {
	problem := p.explain(err)
	answer := url.Values{"error": {string(problem.ErrorType)}}
	if problem.Description != "" {
		answer.Set("error_description", problem.Description)
	}
	p.sendBack(w, r, a, answer)
}

// sendBack leaves the registered URI, and any query in it, byte for byte as it is.
func (p *provider) sendBack(w http.ResponseWriter, r *http.Request, a *authorization, answer url.Values) {
	answer.Set("iss", p.issuer)
	if a.state != "" {
		answer.Set("state", a.state)
	}
	separator := "?"
	if strings.Contains(a.redirectURI, "?") {
		separator = "&"
	}
	http.Redirect(w, r, a.redirectURI+separator+answer.Encode(), http.StatusFound)
}
