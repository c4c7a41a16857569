package oidc

import (
	"encoding/hex"
	"net/http"
	"slices"
	"time"

	"github.com/zitadel/oidc/v3/pkg/crypto"
	"github.com/zitadel/oidc/v3/pkg/oidc"
	"github.com/zitadel/oidc/v3/pkg/op"
)

const (
	invalidToken = "invalid_token"
	// usernameDigits keeps a name within the 20 characters that forums allow.
	usernameDigits = 16
)

var supportedClaims = []string{
	"iss", "sub", "aud", "azp", "exp", "iat", "auth_time", "nonce", "at_hash",
	"preferred_username", "name", "nickname", "email", "email_verified",
}

// profile gives stock software the fields that it won't make an account without.
// All come from the pairwise subject, and so say nothing of the identity.
func (p *provider) profile(g grant) *oidc.UserInfo {
	digits := g.Subject
	if g.Anonymous {
		// People choose their secrets, so one could search for a nullifier that
		// begins as another's does, and get that person's name and address.
		keyed := p.signIn.Secret("username\n" + g.Subject)
		digits = hex.EncodeToString(keyed[:])
	}
	username := "u" + digits[:usernameDigits]
	info := &oidc.UserInfo{Subject: g.Subject}
	info.PreferredUsername, info.Name, info.Nickname = username, username, username
	if slices.Contains(g.Scopes, oidc.ScopeEmail) {
		// No mail can reach .invalid. The library would leave a false field out.
		info.Email = username + "@repute.invalid"
		info.AppendClaims("email_verified", false)
	}
	return info
}

func (p *provider) idToken(key *signingKey, g grant, accessToken string, expires time.Time) (string, error) {
	signer, err := op.SignerFromKey(key)
	if err != nil {
		return "", err
	}
	claims := oidc.NewIDTokenClaims(p.issuer, g.Subject, nil, expires, time.Unix(g.AuthTime, 0), g.Nonce, "", nil, g.App, 0)
	claims.SetUserInfo(p.profile(g))
	if claims.AccessTokenHash, err = oidc.ClaimHash(accessToken, algorithm); err != nil {
		return "", err
	}
	return crypto.Sign(claims, signer)
}

func (p *provider) userinfo(r *http.Request) (*oidc.UserInfo, error) {
	refused := &oidc.Error{ErrorType: invalidToken, Description: "the access token is missing, expired or revoked"}
	given, err := op.ParseUserinfoRequest(r, p.decoder)
	token, ok := p.tokens.open(accessKind, given)
	if err != nil || !ok || time.Now().Unix() >= token.number {
		return nil, refused
	}
	g, err := p.grants.get(token.grant)
	if err == nil {
		err = p.checkKey(&g)
	}
	if isDead(err) {
		return nil, refused
	}
	if err != nil {
		return nil, err
	}
	return p.profile(g), nil
}
