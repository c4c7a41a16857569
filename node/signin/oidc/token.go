package oidc

import (
	"errors"
	"net/http"
	"slices"
	"time"

	"github.com/zitadel/oidc/v3/pkg/oidc"
	"github.com/zitadel/oidc/v3/pkg/op"

	"github.com/repute-net/repute/node/signin"
)

const (
	// tokenLifetime bounds how long a token outlives its identity's good standing.
	tokenLifetime = 10 * time.Minute
	// refreshLifetime begins again at each refresh.
	refreshLifetime = 30 * 24 * time.Hour
)

// clientForm is a request to the token or the revocation endpoint.
type clientForm struct {
	ClientID     string                   `schema:"client_id"`
	ClientSecret string                   `schema:"client_secret"`
	GrantType    oidc.GrantType           `schema:"grant_type"`
	Code         string                   `schema:"code"`
	RedirectURI  string                   `schema:"redirect_uri"`
	CodeVerifier string                   `schema:"code_verifier"`
	RefreshToken string                   `schema:"refresh_token"`
	Scopes       oidc.SpaceDelimitedArray `schema:"scope"`
	Token        string                   `schema:"token"`
}

func (f *clientForm) SetClientID(id string)         { f.ClientID = id }
func (f *clientForm) SetClientSecret(secret string) { f.ClientSecret = secret }

// authenticate comes before any look at a grant, so that whoever merely saw a
// code or token can't have its grant revoked.
func (p *provider) authenticate(r *http.Request) (form clientForm, app signin.App, err error) {
	if r.URL.RawQuery != "" {
		return form, app, oidc.ErrInvalidRequest().WithDescription("parameters belong in the body, since URLs end up in logs")
	}
	if err := op.ParseAuthenticatedTokenRequest(r, p.decoder, &form); err != nil {
		return form, app, err
	}
	if err := checkOnce(r.Form); err != nil {
		return form, app, err
	}
	app, ok := p.signIn.App(form.ClientID)
	if !ok || !app.Public && !app.HasSecret(form.ClientSecret) {
		return form, app, oidc.ErrInvalidClient().WithDescription("the client_id or client_secret is wrong")
	}
	return form, app, nil
}

func (p *provider) token(r *http.Request) (*oidc.AccessTokenResponse, error) {
	form, app, err := p.authenticate(r)
	if err != nil {
		return nil, err
	}
	// Had first, so that a failure here spends no code or token.
	key, err := p.keys.get()
	if err != nil {
		return nil, err
	}
	var spent ticket
	var g grant
	switch form.GrantType {
	case oidc.GrantTypeCode:
		spent, g, err = p.redeem(app, form)
	case oidc.GrantTypeRefreshToken:
		spent, g, err = p.refresh(app, form)
	case "":
		err = oidc.ErrInvalidRequest().WithDescription("grant_type is missing")
	default:
		err = oidc.ErrUnsupportedGrantType().WithDescription("grant_type must be authorization_code or refresh_token")
	}
	if err != nil {
		return nil, err
	}
	expires := time.Now().Add(tokenLifetime)
	answer := &oidc.AccessTokenResponse{
		TokenType: oidc.BearerToken, ExpiresIn: uint64(tokenLifetime / time.Second), Scope: g.Scopes,
		AccessToken: p.tokens.seal(ticket{kind: accessKind, grant: spent.grant, number: expires.Unix()}),
	}
	if g.refreshable() {
		answer.RefreshToken = p.tokens.seal(ticket{kind: refreshKind, grant: spent.grant, number: g.Serial})
	}
	answer.IDToken, err = p.idToken(key, g, answer.AccessToken, expires)
	return answer, err
}

func (g *grant) refreshable() bool { return slices.Contains(g.Scopes, oidc.ScopeOfflineAccess) }

// advance spends the grant's code or live refresh token.
func (g *grant) advance() {
	lifetime := tokenLifetime
	if g.refreshable() {
		lifetime = refreshLifetime
	}
	g.Serial, g.Expires = g.Serial+1, time.Now().Add(lifetime).Unix()
}

// reused ends a grant: of two who hold the same code or token one is a thief,
// and we can't tell which.
func reused(what string) error {
	return revocation{oidc.ErrInvalidGrant().WithDescription("the %s was used before, so its grant is revoked; sign in again", what)}
}

// checkKey refuses a grant whose key no longer speaks for its identity.
func (p *provider) checkKey(g *grant) error {
	if g.Anonymous {
		return nil
	}
	holder, err := p.signIn.Behind(g.Key.Account())
	if err == nil && holder == nil {
		return revocation{oidc.ErrInvalidGrant().WithDescription("the key that signed in no longer speaks for its identity; sign in again")}
	}
	return err
}

func (p *provider) redeem(app signin.App, form clientForm) (ticket, grant, error) {
	code, ok := p.tokens.open(codeKind, form.Code)
	if !ok {
		return code, grant{}, noGrant()
	}
	g, err := p.grants.update(app.ID, code.grant, func(g *grant) error {
		var challenge *oidc.CodeChallenge
		if g.Challenge != "" {
			challenge = &oidc.CodeChallenge{Challenge: g.Challenge, Method: oidc.CodeChallengeMethodS256}
		}
		switch {
		case op.AuthorizeCodeChallenge(form.CodeVerifier, challenge) != nil:
			return oidc.ErrInvalidGrant().WithDescription("code_verifier does not match the request's code_challenge, or only one of them was sent")
		case g.Serial > 0:
			return reused("code")
		case form.RedirectURI != g.RedirectURI:
			return oidc.ErrInvalidGrant().WithDescription("redirect_uri is not the one that the code was sent to")
		}
		if err := p.checkKey(g); err != nil {
			return err
		}
		g.advance()
		return nil
	})
	return code, g, err
}

func (p *provider) refresh(app signin.App, form clientForm) (ticket, grant, error) {
	token, ok := p.tokens.open(refreshKind, form.RefreshToken)
	if !ok {
		return token, grant{}, noGrant()
	}
	g, err := p.grants.update(app.ID, token.grant, func(g *grant) error {
		if token.number != g.Serial {
			return reused("refresh token")
		}
		// A scope that we don't know was ignored at sign-in, and is ignored here.
		for _, scope := range common(supportedScopes, form.Scopes) {
			if !slices.Contains(g.Scopes, scope) {
				return oidc.ErrInvalidScope().WithDescription("the grant does not have the scope %s", scope)
			}
		}
		verdict, err := p.signIn.Check(app, g.Key)
		switch {
		case err != nil:
			return err
		case !verdict.Current:
			return &oidc.Error{ErrorType: unavailable, Description: "this node is behind or cut off; the refresh token is still good, so try again shortly"}
		case !verdict.Allowed:
			// The reasons hold facts, such as a balance, that would help to name the identity.
			return revocation{oidc.ErrInvalidGrant().WithDescription("the identity no longer meets the application's policy")}
		}
		g.Nonce = "" // it belongs to the first ID token alone
		g.advance()
		return nil
	})
	return token, g, err
}

// revoke ends the grant behind a token. As RFC 7009 asks, a token that is
// already worthless is no error.
func (p *provider) revoke(r *http.Request) (done struct{}, err error) {
	form, app, err := p.authenticate(r)
	if err != nil {
		return done, err
	}
	if form.Token == "" {
		return done, oidc.ErrInvalidRequest().WithDescription("token is missing")
	}
	for _, k := range []kind{refreshKind, accessKind} {
		if token, ok := p.tokens.open(k, form.Token); ok {
			_, err = p.grants.update(app.ID, token.grant, func(*grant) error { return revocation{noGrant()} })
		}
	}
	if isDead(err) {
		err = nil
	}
	return done, err
}

// isDead tells a grant that is gone from a store that failed.
func isDead(err error) bool {
	problem, ok := errors.AsType[*oidc.Error](err)
	return ok && problem.ErrorType == oidc.InvalidGrant
}
