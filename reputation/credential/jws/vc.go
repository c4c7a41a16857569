package jws

import (
	"cmp"
	"errors"
	"time"
)

// Seconds is a time in Unix seconds, which JSON may give as a JWT's number or as
// a verifiable credential's RFC 3339 text. Zero means that none was given.
type Seconds int64

// UnmarshalJSON accepts both forms.
func (s *Seconds) UnmarshalJSON(data []byte) error {
	const lastSecond = 253402300799 // of the year 9999
	var number float64
	if len(data) > 0 && data[0] == '"' {
		var at time.Time
		if err := at.UnmarshalJSON(data); err != nil {
			return errors.New("a date is not of the form 2030-01-31T00:00:00Z")
		}
		number = float64(at.Unix())
	} else if err := Unmarshal(data, &number); err != nil {
		return err
	}
	// An expiry in 1970 or before must not read as no expiry.
	*s = Seconds(min(max(number, 1), lastSecond))
	return nil
}

// String returns the time in RFC 3339.
func (s Seconds) String() string { return time.Unix(int64(s), 0).UTC().Format(time.RFC3339) }

// Party is an issuer, which JSON may give as its ID or as an object that has one.
type Party string

// UnmarshalJSON accepts both forms.
func (p *Party) UnmarshalJSON(data []byte) error {
	var named struct {
		ID string `json:"id"`
	}
	if len(data) == 0 || data[0] != '{' {
		return Unmarshal(data, (*string)(p))
	}
	err := Unmarshal(data, &named)
	*p = Party(named.ID)
	return err
}

// Terms says who issued a verifiable credential and for how long, in the words
// of a JWT and of both versions of the W3C data model.
type Terms struct {
	Iss            string  `json:"iss"`
	Issuer         Party   `json:"issuer"`
	Iat            Seconds `json:"iat"`
	Nbf            Seconds `json:"nbf"`
	Exp            Seconds `json:"exp"`
	IssuanceDate   Seconds `json:"issuanceDate"`
	ExpirationDate Seconds `json:"expirationDate"`
	ValidFrom      Seconds `json:"validFrom"`
	ValidUntil     Seconds `json:"validUntil"`
}

// Validity is what Terms come to.
type Validity struct {
	Issuer                       string
	IssuedAt, NotBefore, Expires Seconds
}

// ValidityOf joins the terms of a payload and of its vc claim. Where dates
// differ, the strictest holds.
func ValidityOf(terms ...Terms) (v Validity, err error) {
	for _, t := range terms {
		for _, issuer := range []string{t.Iss, string(t.Issuer)} {
			if v.Issuer = cmp.Or(v.Issuer, issuer); issuer != "" && issuer != v.Issuer {
				return v, errors.New("it names two issuers")
			}
		}
		v.NotBefore = max(v.NotBefore, t.Nbf, t.IssuanceDate, t.ValidFrom)
		v.IssuedAt = cmp.Or(v.IssuedAt, t.Iat, v.NotBefore)
		for _, end := range []Seconds{t.Exp, t.ExpirationDate, t.ValidUntil} {
			if end != 0 && (v.Expires == 0 || end < v.Expires) {
				v.Expires = end
			}
		}
	}
	if v.Issuer == "" {
		return v, errors.New("it names no issuer")
	}
	return v, nil
}
