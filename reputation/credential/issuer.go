package credential

import (
	"crypto/sha256"
	"fmt"
	"regexp"
	"strings"

	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/chain/refusal"
	"github.com/repute-net/repute/reputation/rule"
	"github.com/repute-net/repute/reputation/ruleset"
)

const (
	webPrefix   = "did:web:"
	maxWebBytes = 256
)

var webDID = regexp.MustCompile(`^did:web:[a-z0-9]([a-z0-9.-]*[a-z0-9])?(%3A[0-9]{1,5})?(:[A-Za-z0-9_-][A-Za-z0-9._-]*)*$`)

// Issuer names an issuer in a way that outlasts its keys: by a did:web, or by
// the account, in hex, of the identity behind a did:key.
type Issuer string

// IssuerOf names the issuer that an identity is.
func IssuerOf(a identity.Account) Issuer { return Issuer(a.String()) }

// WebIssuer checks the form of a did:web.
func WebIssuer(did string) (Issuer, error) {
	if len(did) > maxWebBytes || !webDID.MatchString(did) {
		return "", fmt.Errorf("%.60q is not a did:web of at most %d characters with its host in lower case, such as did:web:example.org", did, maxWebBytes)
	}
	return Issuer(did), nil
}

// IsWeb reports whether the name is a did:web.
func (i Issuer) IsWeb() bool { return strings.HasPrefix(string(i), webPrefix) }

// Account returns false for a did:web.
func (i Issuer) Account() (a identity.Account, ok bool) {
	ok = a.UnmarshalText([]byte(i)) == nil
	return a, ok
}

// Label names the issuer to people: by its did:web, or by its four words.
func (i Issuer) Label() string {
	if a, ok := i.Account(); ok {
		return a.Words().String()
	}
	return string(i)
}

// key has a fixed length, as the first part of a shelf's key must.
func (i Issuer) key() []byte {
	sum := sha256.Sum256([]byte(i))
	return sum[:]
}

// IssuerWithKey names the identity that a key has or had a role in, or else the
// one that it would found.
func IssuerWithKey(v *rule.View, key identity.PublicKey) (Issuer, error) {
	h, err := v.Resolve(key)
	if refusal.CodeOf(err) == rule.NotRegistered {
		return IssuerOf(key.Account()), nil
	} else if err != nil {
		return "", err
	}
	return IssuerOf(h.Account), nil
}

// Accreditation is an issuer's line in the active ruleset.
type Accreditation struct {
	Issuer Issuer
	// DID is as the ruleset spells it.
	DID string
	// Key is what the ruleset pins for a did:web.
	Key     identity.PublicKey
	Classes []string
	Weight  int64
}

// Accredited lists the issuers of the active ruleset, in its order.
func Accredited(v *rule.View) ([]Accreditation, error) {
	rules, err := ruleset.Active(v)
	if refusal.CodeOf(err) == rule.NoRootOfTrust {
		return nil, nil
	} else if err != nil {
		return nil, err
	}
	all := make([]Accreditation, 0, len(rules.Issuers))
	for _, line := range rules.Issuers {
		a := Accreditation{Issuer: Issuer(line.DID), DID: line.DID, Key: line.Key, Classes: line.Classes, Weight: int64(line.Weight)}
		if !a.Issuer.IsWeb() {
			if a.Issuer, err = IssuerWithKey(v, line.Key); err != nil {
				return nil, err
			}
		}
		all = append(all, a)
	}
	return all, nil
}

// pinnedKey returns the key that speaks for a did:web.
func pinnedKey(v *rule.View, i Issuer) (identity.PublicKey, error) {
	rules, err := ruleset.Active(v)
	if err != nil {
		return identity.PublicKey{}, err
	}
	if line, found := rules.Issuer(string(i)); found {
		return line.Key, nil
	}
	return identity.PublicKey{}, refusal.New(UnknownIssuer, "the ruleset pins no key for %s, so its credentials work only off the chain", i)
}

// MaySpeak refuses a key that can't announce for an issuer.
func MaySpeak(v *rule.View, key identity.PublicKey, i Issuer) error {
	h, err := v.Resolve(key)
	if err != nil {
		return err
	}
	if err := h.Permit(rule.ActiveKey); err != nil {
		return err
	}
	if !i.IsWeb() {
		if i != IssuerOf(h.Account) {
			return refusal.New(rule.NotPermitted, "a key of %s can't speak for %s", h, i.Label())
		}
		return nil
	}
	pinned, err := pinnedKey(v, i)
	if err == nil && pinned != key {
		return refusal.New(rule.NotPermitted, "the ruleset pins another key for %s", i)
	}
	return err
}
