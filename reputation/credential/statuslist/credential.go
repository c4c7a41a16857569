package statuslist

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/reputation/credential/jws"
)

// Credential is a list as its issuer publishes it.
type Credential struct {
	// Kind is written as Bitstring if it is empty, and Purpose as Revocation.
	Kind    Kind
	Purpose string
	// URL is the list's id, by which entries name it.
	URL    string
	Issuer string
	// IssuedAt and Expires are Unix seconds. Expires is 0 if the list gives none.
	IssuedAt, Expires int64
	List              *List
}

type subjectJSON struct {
	ID      string `json:"id"`
	Type    Kind   `json:"type"`
	Purpose string `json:"statusPurpose"`
	List    string `json:"encodedList"`
}

type documentJSON struct {
	Context        []string    `json:"@context"`
	ID             string      `json:"id"`
	Type           []string    `json:"type"`
	Issuer         string      `json:"issuer"`
	IssuanceDate   string      `json:"issuanceDate,omitempty"`
	ExpirationDate string      `json:"expirationDate,omitempty"`
	ValidFrom      string      `json:"validFrom,omitempty"`
	ValidUntil     string      `json:"validUntil,omitempty"`
	Subject        subjectJSON `json:"credentialSubject"`
}

// Sign returns the list as a JWT: of data model 2.0 for a Bitstring Status List,
// and of 1.1, inside a vc claim, for StatusList 2021.
func (c Credential) Sign(key jws.Signer) (string, error) {
	kind := cmp.Or(c.Kind, Bitstring)
	from, until := jws.Seconds(c.IssuedAt).String(), ""
	if c.Expires != 0 {
		until = jws.Seconds(c.Expires).String()
	}
	document := &documentJSON{
		ID: c.URL, Type: []string{"VerifiableCredential", string(kind) + "Credential"}, Issuer: c.Issuer,
		Subject: subjectJSON{ID: c.URL + "#list", Type: kind, Purpose: cmp.Or(c.Purpose, Revocation), List: c.List.Encode(kind)},
	}
	claims := struct {
		*documentJSON
		Iss string        `json:"iss"`
		Iat int64         `json:"iat"`
		Exp int64         `json:"exp,omitempty"`
		VC  *documentJSON `json:"vc,omitempty"`
	}{Iss: c.Issuer, Iat: c.IssuedAt, Exp: c.Expires}
	typ := "vc+jwt"
	if kind == Bitstring {
		document.Context, document.ValidFrom, document.ValidUntil = []string{"https://www.w3.org/ns/credentials/v2"}, from, until
		claims.documentJSON = document
	} else {
		document.Context = []string{"https://www.w3.org/2018/credentials/v1", "https://w3id.org/vc/status-list/2021/v1"}
		document.IssuanceDate, document.ExpirationDate = from, until
		claims.VC, typ = document, "JWT"
	}
	payload, err := json.Marshal(claims)
	if err != nil {
		return "", err
	}
	return jws.Sign(key, typ, jws.KeyID(c.Issuer), payload)
}

type signedJSON struct {
	jws.Terms
	ID      string           `json:"id"`
	JTI     string           `json:"jti"`
	Type    jws.Many[string] `json:"type"`
	Subject struct {
		Type    Kind             `json:"type"`
		Purpose jws.Many[string] `json:"statusPurpose"`
		List    string           `json:"encodedList"`
	} `json:"credentialSubject"`
}

// Verify reads a list credential that one of the keys must have signed. Nothing
// is unpacked before the signature is checked. Its age is the caller's to judge.
func Verify(text string, keys ...identity.PublicKey) (*Credential, error) {
	if len(text) > MaxBytes {
		return nil, fmt.Errorf("%w: it has over %d bytes", errTooLarge, MaxBytes)
	}
	token, err := jws.Parse(strings.Join(strings.Fields(text), ""))
	if err != nil {
		return nil, fmt.Errorf("the status list is not a signed JWT: %w", err)
	}
	if !token.SignedBy(keys...) {
		return nil, errors.New("the status list is not signed by the credential's issuer")
	}
	var outer struct {
		signedJSON
		VC *signedJSON `json:"vc"`
	}
	if err := jws.Unmarshal(token.Payload, &outer); err != nil {
		return nil, fmt.Errorf("the status list can't be read: %w", err)
	}
	in := cmp.Or(outer.VC, &outer.signedJSON)
	kind := in.Subject.Type
	if kind != List2021 && kind != Bitstring || !slices.Contains(in.Type, string(kind)+"Credential") || len(in.Subject.Purpose) != 1 {
		return nil, errors.New("that is not a StatusList2021Credential or BitstringStatusListCredential with one purpose")
	}
	valid, err := jws.ValidityOf(outer.Terms, in.Terms)
	if err != nil {
		return nil, fmt.Errorf("the status list can't be read: %w", err)
	}
	list, err := Decode(in.Subject.List)
	if err != nil {
		return nil, err
	}
	return &Credential{
		Kind: kind, Purpose: in.Subject.Purpose[0], URL: cmp.Or(in.ID, outer.JTI), Issuer: valid.Issuer,
		IssuedAt: int64(valid.IssuedAt), Expires: int64(valid.Expires), List: list,
	}, nil
}

// Lookup reports whether an entry is set. It refuses an entry of any other list,
// or else a clean list of the same issuer would clear every credential.
func (c *Credential) Lookup(issuer string, e Entry) (bool, error) {
	switch {
	case c.Issuer != issuer:
		return false, fmt.Errorf("the status list is of another issuer, %.100s", c.Issuer)
	case c.URL != e.URL:
		return false, fmt.Errorf("the status list is %.200q, and the credential is in %.200q", c.URL, e.URL)
	case c.Purpose != cmp.Or(e.Purpose, Revocation):
		return false, fmt.Errorf("the status list is for %.20q, and the credential's entry is for %.20q", c.Purpose, e.Purpose)
	}
	return c.List.Get(e.Index)
}
