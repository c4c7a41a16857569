// Package credcheck is the verifier of credentials. It adds to package sdjwt what
// lies outside a token: the issuer's keys, its status list, and the chain.
package credcheck

import (
	"context"
	"slices"
	"strings"
	"time"

	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/chain/refusal"
	"github.com/repute-net/repute/node/fetch"
	"github.com/repute-net/repute/node/wire"
	"github.com/repute-net/repute/reputation/credential"
	"github.com/repute-net/repute/reputation/credential/sdjwt"
)

// The codes of a "no", beside those of package sdjwt.
const (
	wrongIssuer   refusal.Code = "wrong_issuer"
	issuerFrozen  refusal.Code = "issuer_key_not_in_force"
	holderFrozen  refusal.Code = "holder_key_not_in_force"
	statusUnknown refusal.Code = "status_unknown"
)

// The codes of a question that can't be answered.
const (
	noIssuerKey   refusal.Code = "no_issuer_key"
	badStatusList refusal.Code = "bad_status_list"
)

// patience bounds all the fetches for one answer.
const patience = 20 * time.Second

// Verifier checks credentials.
type Verifier struct {
	Fetcher *fetch.Fetcher
	// Chain is nil where no node is at hand.
	Chain Chain
}

// Verify judges a presentation. An error means that it could not find out.
func (v Verifier) Verify(ctx context.Context, q wire.VerifyPresentation, now time.Time) (wire.PresentationVerdict, error) {
	if err := challengeOf(q).Check(); err != nil {
		return wire.PresentationVerdict{}, err
	}
	ctx, cancel := context.WithTimeout(ctx, patience)
	defer cancel()
	facts, err := v.judge(ctx, q, now)
	if no, ok := refusal.As(err); ok && no.Code != noIssuerKey && no.Code != badStatusList {
		return wire.PresentationVerdict{Code: string(no.Code), Reason: no.Message}, nil
	} else if err != nil {
		return wire.PresentationVerdict{}, err
	}
	return wire.PresentationVerdict{Valid: true, Credential: &facts}, nil
}

func challengeOf(q wire.VerifyPresentation) sdjwt.Challenge {
	return sdjwt.Challenge{Audience: q.Audience, Nonce: q.Nonce}
}

// signed is a presentation whose signatures have been checked.
type signed struct {
	*sdjwt.Credential
	keys   []identity.PublicKey
	record record
}

func (v Verifier) authenticate(ctx context.Context, q wire.VerifyPresentation, now time.Time) (s signed, err error) {
	if s.Credential, err = sdjwt.Parse(q.Presentation); err != nil {
		return s, err
	}
	if q.Issuer != "" && q.Issuer != s.Issuer {
		return s, refusal.New(wrongIssuer, "the credential's issuer is %.100q, not %.100q", s.Issuer, q.Issuer)
	}
	if s.record, err = v.lookUp(s.Credential); err != nil {
		return s, err
	}
	if s.keys, err = v.issuerKeys(ctx, s.Issuer, s.record, q.IssuerKeys); err != nil {
		return s, err
	}
	if err := s.Verify(challengeOf(q), now, s.keys...); err != nil {
		return s, err
	}
	return s, s.record.objection
}

func (v Verifier) judge(ctx context.Context, q wire.VerifyPresentation, now time.Time) (facts wire.CredentialFacts, err error) {
	s, err := v.authenticate(ctx, q, now)
	if err != nil {
		return facts, err
	}
	status, err := v.status(ctx, s, q.StatusLists, now)
	if err != nil {
		return facts, err
	}
	switch status.State {
	case wire.CredentialRevoked, wire.CredentialSuspended:
		return facts, refusal.New(credential.Revoked, "the credential is %s: %s", status.State, status.Detail)
	case wire.CredentialStale, wire.CredentialUnknown:
		if q.RequireStatus {
			return facts, refusal.New(statusUnknown, "the credential's status is %s: %s", status.State, status.Detail)
		}
	}
	return factsOf(s.Credential, s.record, status), nil
}

// Accept checks a credential that is handed to its holder.
func (v Verifier) Accept(ctx context.Context, c *sdjwt.Credential, givenKeys []string, now time.Time) error {
	if c.IsPresentation() {
		return refusal.New(sdjwt.Malformed, "that is a presentation, which `repute credential verify` checks; a wallet takes the file from the issuer")
	}
	r, err := v.lookUp(c)
	if err != nil {
		return err
	}
	keys, err := v.issuerKeys(ctx, c.Issuer, r, givenKeys)
	if err != nil {
		return err
	}
	return c.VerifyIssuer(now, keys...)
}

// issuerKeys prefers the ruleset's key to those given, and those to a fetch.
func (v Verifier) issuerKeys(ctx context.Context, issuer string, r record, given []string) (keys []identity.PublicKey, err error) {
	if len(given) > fetch.MaxKeys {
		return nil, refusal.New(noIssuerKey, "at most %d keys can be given for an issuer", fetch.MaxKeys)
	}
	for _, text := range given {
		key, err := identity.Parse(text)
		if err != nil {
			return nil, refusal.New(noIssuerKey, "the issuer's key as given: %v", err)
		}
		keys = append(keys, key)
	}
	switch {
	case r.key.IsZero() && strings.HasPrefix(issuer, keyPrefix):
		return nil, refusal.New(sdjwt.BadSignature, "the credential's issuer, %.100q, is no valid did:key", issuer)
	case !r.key.IsZero() && keys != nil && !slices.Contains(keys, r.key):
		return nil, refusal.New(wrongIssuer, "the issuer's key is %s, which is not among those given", r.key)
	case !r.key.IsZero():
		return []identity.PublicKey{r.key}, nil
	case keys != nil:
		return keys, nil
	}
	if keys, err = v.Fetcher.Keys(ctx, issuer); err != nil {
		return nil, refusal.New(noIssuerKey, "the issuer's key is not known, and --issuer-key did not give it: %v", err)
	}
	return keys, nil
}

// Describe says what a held credential claims, and what the chain alone knows
// of it. The obstacle is why a verifier with a node would refuse it.
func (v Verifier) Describe(c *sdjwt.Credential, now time.Time) (facts wire.CredentialFacts, obstacle string, err error) {
	r, err := v.lookUp(c)
	if err != nil {
		return facts, "", err
	}
	status := irrevocable
	for i := range c.Status {
		status = graver(status, r.statuses[i])
	}
	if err := c.InForce(now); err != nil {
		obstacle = err.Error()
	} else if status.State == wire.CredentialRevoked {
		obstacle = "its issuer has revoked it"
	} else if r.objection != nil {
		obstacle = r.objection.Error()
	}
	return factsOf(c, r, status), obstacle, nil
}

func factsOf(c *sdjwt.Credential, r record, status wire.CredentialStatus) wire.CredentialFacts {
	return wire.CredentialFacts{
		Issuer: c.Issuer, IssuerWords: r.issuerWords, Accredited: r.accredited,
		Holder: c.Holder.DID(), HolderWords: r.holder.Words().String(),
		Class: c.Class, IssuedAt: c.IssuedAt, ExpiresAt: c.Expires, Claims: Claims(c), Status: status,
	}
}

// Claims lists what a credential or a presentation shows.
func Claims(c *sdjwt.Credential) []wire.ShownClaim {
	shown := make([]wire.ShownClaim, len(c.Claims))
	for i, claim := range c.Claims {
		shown[i] = wire.ShownClaim{Name: claim.Name, Value: claim.Value, Text: claim.Text(), Optional: claim.Optional()}
	}
	return shown
}
