// Package sdjwt issues, presents and verifies credentials as SD-JWTs (RFC 9901):
// the issuer signs digests of the claims, and the holder chooses which to show.
package sdjwt

import (
	"cmp"
	"crypto/sha256"
	"encoding/json"
	"errors"
	"slices"
	"strings"
	"unicode"

	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/chain/refusal"
	"github.com/repute-net/repute/reputation/credential/jws"
	"github.com/repute-net/repute/reputation/credential/statuslist"
)

// The limits on a credential or a presentation.
const (
	MaxBytes       = 128 << 10
	maxDisclosures = 512
	maxDepth       = 16
	maxValues      = 2048
	maxNameBytes   = 128
	maxStatuses    = 4
)

// The reasons for which a credential or a presentation is refused.
const (
	Malformed     refusal.Code = "malformed_credential"
	BadAlgorithm  refusal.Code = "bad_algorithm"
	BadSignature  refusal.Code = "bad_issuer_signature"
	BadDisclosure refusal.Code = "bad_disclosure"
	Expired       refusal.Code = "credential_expired"
	NotYetValid   refusal.Code = "credential_not_yet_valid"
	BadBinding    refusal.Code = "bad_key_binding"
	WrongAudience refusal.Code = "wrong_audience"
	WrongNonce    refusal.Code = "wrong_nonce"
	StaleBinding  refusal.Code = "stale_key_binding"
	NoSuchClaim   refusal.Code = "no_such_claim"
	NeedsConsent  refusal.Code = "claim_needs_consent"
)

const (
	anchorClaim = "repute_anchor"
	separator   = "~"
)

// Credential is an SD-JWT whose disclosures fit its digests. Nothing in it is
// to be believed before VerifyIssuer or Verify has returned nil.
type Credential struct {
	Issuer string
	// Holder is the zero key if the credential is bound to none.
	Holder identity.PublicKey
	// Class is empty in a credential from other software.
	Class string
	// IssuedAt, NotBefore and Expires are Unix seconds, or 0 if not given.
	IssuedAt, NotBefore, Expires int64
	Status                       []statuslist.Entry
	// Claims are what the credential says of its holder, in order of name.
	Claims []Claim
	// Anchor is what Draft.Anchor returned. Presentations leave it out.
	Anchor json.RawMessage
	// Commitment is what Draft.Anchor was given.
	Commitment [32]byte
	// Payload is the processed payload: the claims shown, and no digest.
	Payload json.RawMessage

	jwt         string
	token       *jws.Token
	disclosures []string
	binding     string
	digest      func(string) string
	audiences   []string
}

type modelJSON struct {
	jws.Terms
	Status jws.Many[statuslist.Entry] `json:"credentialStatus"`
}

// Parse reads a credential or a presentation. Spaces, line breaks and invisible
// characters don't count, since mail and editors add them.
func Parse(text string) (*Credential, error) {
	text = strings.Map(func(r rune) rune {
		if unicode.IsSpace(r) || unicode.Is(unicode.Cf, r) {
			return -1
		}
		return r
	}, text)
	if len(text) > MaxBytes {
		return nil, refusal.New(Malformed, "a credential may have at most %d bytes, and this has %d", MaxBytes, len(text))
	}
	parts := strings.Split(text, separator)
	switch {
	case len(parts) < 2:
		return nil, refusal.New(Malformed, "that is not an SD-JWT, which starts with eyJ and has a ~ after each part")
	case len(parts)-2 > maxDisclosures:
		return nil, refusal.New(Malformed, "a credential may have at most %d disclosures", maxDisclosures)
	}
	c := &Credential{jwt: parts[0], disclosures: parts[1 : len(parts)-1], binding: parts[len(parts)-1]}
	var err error
	if c.token, err = parseJWT("the issuer's JWT", c.jwt); err != nil {
		return nil, err
	}
	if c.binding != "" && strings.Count(c.binding, ".") != 2 {
		return nil, refusal.New(Malformed, "the SD-JWT ends in neither a ~ nor a key binding, so it may be cut short; copy it again")
	}
	if err := c.disclose(); err != nil {
		return nil, err
	}
	if err := c.readEnvelope(); err != nil {
		return nil, refusal.New(Malformed, "the credential can't be read: %v", err)
	}
	return c, nil
}

func parseJWT(name, text string) (*jws.Token, error) {
	token, err := jws.Parse(text)
	if errors.Is(err, jws.ErrAlgorithm) {
		return nil, refusal.New(BadAlgorithm, "%s is refused: %v", name, err)
	} else if err != nil {
		return nil, refusal.New(Malformed, "%s can't be read: %v", name, err)
	}
	return token, nil
}

func (c *Credential) readEnvelope() error {
	var in struct {
		modelJSON
		VC          modelJSON        `json:"vc"`
		Class       string           `json:"repute_class"`
		Anchor      json.RawMessage  `json:"repute_anchor"`
		Audiences   jws.Many[string] `json:"aud"`
		OtherStatus json.RawMessage  `json:"status"`
		Cnf         struct {
			JWK *jws.JWK `json:"jwk"`
		} `json:"cnf"`
	}
	if err := jws.Unmarshal(c.Payload, &in); err != nil {
		return err
	}
	valid, err := jws.ValidityOf(in.Terms, in.VC.Terms)
	if err != nil {
		return err
	}
	c.Issuer, c.Class, c.Anchor, c.audiences = valid.Issuer, in.Class, in.Anchor, in.Audiences
	c.IssuedAt, c.NotBefore, c.Expires = int64(valid.IssuedAt), int64(valid.NotBefore), int64(valid.Expires)
	if c.Status = slices.Concat(in.Status, in.VC.Status); in.OtherStatus != nil {
		c.Status = append(c.Status, statuslist.Entry{}) // revocable, in a way not known here
	}
	if len(c.Status) > maxStatuses {
		return errors.New("it names more than four status lists")
	}
	if in.Cnf.JWK != nil {
		if c.Holder, err = in.Cnf.JWK.Key(); err != nil {
			return err
		}
	}
	var signed struct {
		VC struct {
			Subject json.RawMessage `json:"credentialSubject"`
		} `json:"vc"`
	}
	err = jws.Unmarshal(c.token.Payload, &signed)
	c.Commitment = sha256.Sum256(signed.VC.Subject)
	return err
}

// ID is the hash of what the issuer signed, and so the same in every presentation.
func (c *Credential) ID() [32]byte { return sha256.Sum256(c.token.Payload) }

// IsPresentation reports whether the SD-JWT ends in a key binding.
func (c *Credential) IsPresentation() bool { return c.binding != "" }

// String returns the SD-JWT.
func (c *Credential) String() string { return join(c.jwt, c.disclosures) + c.binding }

func join(jwt string, disclosures []string) string {
	return strings.Join(append([]string{jwt}, disclosures...), separator) + separator
}

func byName(a, b Claim) int { return cmp.Compare(a.Name, b.Name) }
