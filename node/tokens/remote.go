package tokens

import (
	"context"
	"encoding/json"
	"errors"
	"net/http"
	"net/url"
	"slices"
	"strings"

	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/chain/refusal"
	"github.com/repute-net/repute/node/signin"
	"github.com/repute-net/repute/node/signin/login"
	"github.com/repute-net/repute/node/wire"
)

// believed are the refusals whose code an issuer may choose.
var believed = []refusal.Code{NoSuchOffer, Denied, OverQuota, PeriodOver, Stale, BadToken, WrongKey, Expired, Spent}

func parseIssuer(address string) (string, error) {
	origin, err := signin.ParseOrigin(strings.TrimSpace(address))
	if err != nil {
		return "", refusal.New(Malformed, "issuer: %v", err)
	}
	return origin, nil
}

// exchange calls an issuer, who is a stranger. With a body, it posts.
func exchange[T any](ctx context.Context, issuer, path string, body []byte) (answer T, err error) {
	method := http.MethodGet
	if body != nil {
		method = http.MethodPost
	}
	status, raw, err := login.Send(ctx, method, issuer+"/v1/tokens/"+path, body)
	var complaint wire.Error
	switch {
	case errors.Is(err, context.Canceled):
		return answer, err
	case err != nil:
		return answer, refusal.New(Unreachable, "no answer came from %s, and it is safe to try again: %s", issuer, login.Tame(err.Error()))
	case status == http.StatusOK && json.Unmarshal(raw, &answer) == nil:
		return answer, nil
	case status >= http.StatusBadRequest && json.Unmarshal(raw, &complaint) == nil && complaint.Message != "":
		code := refusal.Code(complaint.Code)
		if !slices.Contains(believed, code) {
			code = BadIssuer
		}
		return answer, refusal.New(code, "%s refused, in its own words: %s", issuer, login.Tame(complaint.Message))
	}
	return answer, refusal.New(BadIssuer, "%s answered with status %d, and not as an issuer of tokens does", issuer, status)
}

// ReadTerms fetches an offer's present key, and names nobody.
func ReadTerms(ctx context.Context, issuer, offer string) (terms wire.TokenTerms, err error) {
	if issuer, err = parseIssuer(issuer); err != nil {
		return terms, err
	}
	if err := checkName(offer); err != nil {
		return terms, err
	}
	terms, err = exchange[wire.TokenTerms](ctx, issuer, "terms?offer="+offer, nil)
	switch modulus := terms.Modulus; {
	case err != nil:
		return wire.TokenTerms{}, err
	case terms.Period.Issuer != issuer:
		return wire.TokenTerms{}, refusal.New(OtherIssuer, "%s calls itself %s; use that address if it is the one that you meant", issuer, login.Tame(terms.Period.Issuer))
	case terms.Period.Offer != offer || checkPeriod(terms.Period) != nil:
		return wire.TokenTerms{}, refusal.New(BadIssuer, "%s shows no valid period of %s", issuer, offer)
	case len(modulus) != modulusBytes || modulus[0] < 0x80 || modulus[modulusBytes-1]%2 == 0:
		return wire.TokenTerms{}, refusal.New(BadIssuer, "%s shows no RSA key of %d bits", issuer, 8*modulusBytes)
	}
	terms.Period.Network, terms.Policy, terms.Fingerprint = login.Tame(terms.Period.Network), login.Tame(terms.Policy), fingerprint(terms.Modulus)
	return terms, nil
}

// Redeem spends a token at its issuer. It needs no node.
func Redeem(ctx context.Context, token wire.Token, key *identity.PrivateKey) (wire.TokenBinding, error) {
	issuer, err := parseIssuer(token.Period.Issuer)
	if err != nil {
		return wire.TokenBinding{}, err
	}
	if key.Public().DID() != token.Key {
		return wire.TokenBinding{}, refusal.New(WrongKey, "the token is for the key %.60s, not %s; nothing was sent", token.Key, key.Public())
	}
	sig, err := key.Sign(redemptionMessage(token))
	if err != nil {
		return wire.TokenBinding{}, err
	}
	body, err := json.Marshal(wire.TokenRedemption{Token: token, Sig: sig})
	if err != nil {
		return wire.TokenBinding{}, err
	}
	binding, err := exchange[wire.TokenBinding](ctx, issuer, "redeem", body)
	if err == nil && !binding.Bound {
		err = refusal.New(BadIssuer, "%s took the token, but does not say that its key is bound", issuer)
	}
	binding.Offer, binding.Key = token.Period.Offer, token.Key
	return binding, err
}

// AskBinding asks an issuer whether a key is bound under an offer.
func AskBinding(ctx context.Context, issuer, offer, key string) (binding wire.TokenBinding, err error) {
	if issuer, err = parseIssuer(issuer); err != nil {
		return binding, err
	}
	parsed, err := identity.Parse(key)
	if err != nil {
		return binding, refusal.New(Malformed, "key: %v", err)
	}
	binding, err = exchange[wire.TokenBinding](ctx, issuer, "binding?"+url.Values{"offer": {offer}, "key": {parsed.DID()}}.Encode(), nil)
	binding.Offer, binding.Key = offer, parsed.DID()
	return binding, err
}
