package sdjwt

import (
	"slices"
	"time"

	"github.com/repute-net/repute/chain/refusal"
	"github.com/repute-net/repute/reputation/credential/jws"
)

const (
	bindingType = "kb+jwt"
	// maxBindingBytes has room for an ML-DSA signature and the longest Challenge.
	maxBindingBytes   = 16 << 10
	maxChallengeBytes = 512
)

// Challenge is what a verifier asks a presentation to be bound to.
type Challenge struct{ Audience, Nonce string }

// Check refuses a challenge that would bind nothing, or is too long.
func (ch Challenge) Check() error {
	if ch.Audience == "" || ch.Nonce == "" || max(len(ch.Audience), len(ch.Nonce)) > maxChallengeBytes {
		return refusal.New(Malformed, "a presentation needs the verifier's audience and nonce, of 1 to %d bytes each", maxChallengeBytes)
	}
	return nil
}

type bindingJSON struct {
	Iat      jws.Seconds `json:"iat"`
	Nbf      jws.Seconds `json:"nbf,omitempty"`
	Exp      jws.Seconds `json:"exp,omitempty"`
	Audience string      `json:"aud"`
	Nonce    string      `json:"nonce"`
	Hash     string      `json:"sd_hash"`
}

// Present returns the credential with only the named claims and their parts,
// bound to the challenge by the holder's key.
func (c *Credential) Present(holder jws.Signer, disclose []string, to Challenge, now time.Time) (string, error) {
	if err := to.Check(); err != nil {
		return "", err
	}
	if c.IsPresentation() || holder.Public() != c.Holder {
		return "", refusal.New(BadBinding, "only the holder's key can present a credential, and only as it was issued")
	}
	chosen, err := c.choose(disclose)
	if err != nil {
		return "", err
	}
	text := join(c.jwt, chosen)
	payload, err := marshal(bindingJSON{Iat: jws.Seconds(now.Unix()), Audience: to.Audience, Nonce: to.Nonce, Hash: c.digest(text)})
	if err != nil {
		return "", err
	}
	binding, err := jws.Sign(holder, bindingType, "", payload)
	return text + binding, err
}

// choose returns the disclosures that show the named claims, and no others.
func (c *Credential) choose(names []string) (chosen []string, err error) {
	if len(names) > maxDisclosures {
		return nil, refusal.New(Malformed, "at most %d claims can be named", maxDisclosures)
	}
	for _, name := range names {
		if !slices.ContainsFunc(c.Claims, func(claim Claim) bool { return claim.within(name) }) {
			return nil, refusal.New(NoSuchClaim, "the credential has no claim %.80q; `repute credential list` shows those that it has", name)
		}
	}
	needed := make([]bool, len(c.disclosures))
	var unnamed []Claim
	for _, claim := range c.Claims {
		if !slices.ContainsFunc(names, claim.within) {
			unnamed = append(unnamed, claim)
			continue
		}
		for _, place := range claim.needs {
			needed[place] = true
		}
	}
	for _, claim := range unnamed {
		if claim.Optional() && needed[claim.needs[len(claim.needs)-1]] {
			return nil, refusal.New(NeedsConsent, "the issuer tied %.80q to a claim that you chose; disclose both or neither", claim.Name)
		}
	}
	for place, text := range c.disclosures {
		if needed[place] {
			chosen = append(chosen, text)
		}
	}
	return chosen, nil
}
