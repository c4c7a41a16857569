package issuer

import (
	"cmp"
	"encoding/json"
	"regexp"
	"unicode/utf8"

	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/chain/refusal"
	"github.com/repute-net/repute/node/wire"
	"github.com/repute-net/repute/reputation/credential"
)

const (
	maxClaims     = 32
	maxValueBytes = 1024

	day             = 24 * 60 * 60
	defaultLifetime = 365 * day
	maxLifetime     = 36500 * day
)

// claimName leaves out the dots and commas with which holders pick claims to show.
var claimName = regexp.MustCompile(`^\pL[\pL\pN_-]{0,31}$`)

// Request asks for a credential. What is optional may be left zero.
type Request struct {
	Holder identity.PublicKey
	Class  string
	Claims []wire.IssueClaim
	// Lifetime is in seconds, and optional.
	Lifetime int64
	// As is a did:web, and optional.
	As string
	// Kind is "bitstring" or "2021", and optional.
	Kind string
	// Origin is where verifiers reach a node that serves the list, and optional.
	Origin string
}

// settle fills in the defaults, and returns the claims as JSON.
func (r *Request) settle() (map[string]json.RawMessage, error) {
	r.Lifetime, r.Kind = cmp.Or(r.Lifetime, defaultLifetime), cmp.Or(r.Kind, "bitstring")
	if err := credential.CheckClass(r.Class); err != nil {
		return nil, refusal.New(BadRequest, "%v", err)
	}
	switch {
	case r.Lifetime < 0 || r.Lifetime > maxLifetime:
		return nil, refusal.New(BadRequest, "a credential lasts from a second to %d days", maxLifetime/day)
	case kinds[r.Kind] == "":
		return nil, refusal.New(BadRequest, "%.40q is not a kind of status list; use bitstring or 2021", r.Kind)
	case len(r.Claims) > maxClaims:
		return nil, refusal.New(BadRequest, "a credential has at most %d claims, and this has %d", maxClaims, len(r.Claims))
	}
	claims := map[string]json.RawMessage{}
	for _, c := range r.Claims {
		switch {
		case !claimName.MatchString(c.Name):
			return nil, refusal.New(BadRequest, "%.40q can't name a claim; use up to 32 letters, digits, _ and -, starting with a letter", c.Name)
		case claims[c.Name] != nil:
			return nil, refusal.New(BadRequest, "the claim %s is given twice", c.Name)
		case len(c.Value) > maxValueBytes || !utf8.ValidString(c.Value):
			return nil, refusal.New(BadRequest, "the value of the claim %s must be UTF-8 text of at most %d bytes", c.Name, maxValueBytes)
		}
		// Only these two leave text: a number could lose a leading zero or its last digits.
		if c.Value == "true" || c.Value == "false" {
			claims[c.Name] = json.RawMessage(c.Value)
		} else {
			claims[c.Name], _ = json.Marshal(c.Value) // every string can be written
		}
	}
	return claims, nil
}
