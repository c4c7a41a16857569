package sdjwt

import (
	"slices"
	"time"

	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/chain/refusal"
	"github.com/repute-net/repute/reputation/credential/jws"
)

const (
	// BindingLife is how long a presentation is good for.
	BindingLife = 5 * time.Minute
	// ClockSkew is how far a signer's clock may be ahead.
	ClockSkew = time.Minute
)

// VerifyIssuer checks that one of the issuer's keys signed the credential, and
// that it is in force. It is all that a holder needs; a verifier calls Verify.
func (c *Credential) VerifyIssuer(now time.Time, keys ...identity.PublicKey) error {
	if c.token.Type == bindingType || !c.token.SignedBy(keys...) {
		return refusal.New(BadSignature, "the credential was altered, or was not signed by the issuer that it names")
	}
	return c.InForce(now)
}

// InForce checks the credential's dates.
func (c *Credential) InForce(now time.Time) error {
	if c.Expires != 0 && now.Unix() >= c.Expires {
		return refusal.New(Expired, "the credential expired at %s; ask its issuer for a new one", jws.Seconds(c.Expires))
	}
	if now.Add(ClockSkew).Unix() < c.NotBefore {
		return refusal.New(NotYetValid, "the credential is not valid before %s", jws.Seconds(c.NotBefore))
	}
	return nil
}

// Verify checks a presentation in all but its status. It always asks for a key
// binding, since a thief could otherwise just cut that off.
func (c *Credential) Verify(want Challenge, now time.Time, issuerKeys ...identity.PublicKey) error {
	if err := want.Check(); err != nil {
		return err
	}
	if err := c.VerifyIssuer(now, issuerKeys...); err != nil {
		return err
	}
	in, err := c.readBinding()
	switch {
	case err != nil:
		return err
	case in.Hash != c.digest(join(c.jwt, c.disclosures)):
		return refusal.New(BadBinding, "the holder signed another set of disclosures than this presentation has")
	case in.Audience != want.Audience:
		return refusal.New(WrongAudience, "the presentation was made for %.100q, not for %.100q", in.Audience, want.Audience)
	case c.audiences != nil && !slices.Contains(c.audiences, want.Audience):
		return refusal.New(WrongAudience, "the issuer did not make the credential for %.100q", want.Audience)
	case in.Nonce != want.Nonce:
		return refusal.New(WrongNonce, "the presentation answers another nonce, so it may be a replay; ask for a new one")
	case int64(in.Iat) < now.Add(-BindingLife).Unix(), in.Exp != 0 && int64(in.Exp) <= now.Unix():
		return refusal.New(StaleBinding, "the presentation was made at %s and is good for %.0f minutes at most; ask for a new one", in.Iat, BindingLife.Minutes())
	case int64(max(in.Iat, in.Nbf)) > now.Add(ClockSkew).Unix():
		return refusal.New(StaleBinding, "the presentation is dated %s, in the future; check both clocks", max(in.Iat, in.Nbf))
	}
	return nil
}

func (c *Credential) readBinding() (in bindingJSON, err error) {
	if !c.IsPresentation() {
		return in, refusal.New(BadBinding, "there is no key binding, so anyone could have copied this; its holder makes one with `repute credential present`")
	}
	if c.Holder.IsZero() {
		return in, refusal.New(BadBinding, "the credential is bound to no holder's key")
	}
	token, err := parseJWT("the key binding", c.binding)
	switch {
	case err != nil:
		return in, err
	case token.Type != bindingType:
		return in, refusal.New(BadBinding, "the key binding's typ is %.20q, not %s", token.Type, bindingType)
	case !token.SignedBy(c.Holder):
		return in, refusal.New(BadBinding, "the key binding is not signed by the credential's holder")
	}
	if err := jws.Unmarshal(token.Payload, &in); err != nil {
		return in, refusal.New(BadBinding, "the key binding can't be read: %v", err)
	}
	return in, nil
}
