package sdjwt

import (
	"bytes"
	"crypto"
	"crypto/rand"
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"slices"

	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/reputation/credential/jws"
	"github.com/repute-net/repute/reputation/credential/statuslist"
)

// digestBatch is what decoys round the number of an object's digests up to, so
// that a verifier can't count the hidden claims.
const digestBatch = 4

// Draft is a credential yet to be signed.
type Draft struct {
	// Issuer is a did:key or a did:web.
	Issuer string
	Holder identity.PublicKey
	Class  string
	// IssuedAt and Expires are Unix seconds. An Expires of 0 means never.
	IssuedAt, Expires int64
	Status            *statuslist.Entry
	// Claims can each be disclosed alone, and so can each of their members and elements.
	Claims map[string]json.RawMessage
	// Anchor, if given, returns JSON that comes back as Credential.Anchor. The
	// commitment is a hash of the claims' salted digests, so it reveals none.
	Anchor func(commitment [32]byte) (json.RawMessage, error)
}

type issuedJSON struct {
	Iss   string `json:"iss"`
	Iat   int64  `json:"iat"`
	Nbf   int64  `json:"nbf"`
	Exp   int64  `json:"exp,omitempty"`
	Class string `json:"repute_class,omitempty"`
	Cnf   struct {
		JWK jws.JWK `json:"jwk"`
	} `json:"cnf"`
	VC struct {
		Context []string          `json:"@context"`
		Type    []string          `json:"type"`
		Subject json.RawMessage   `json:"credentialSubject"`
		Status  *statuslist.Entry `json:"credentialStatus,omitempty"`
	} `json:"vc"`
	Digests []string `json:"_sd,omitempty"`
	Hash    string   `json:"_sd_alg"`
}

// Issue returns the SD-JWT with all its disclosures, for the holder's eyes only.
func Issue(key jws.Signer, d Draft) (string, error) {
	out := issuedJSON{Iss: d.Issuer, Iat: d.IssuedAt, Nbf: d.IssuedAt, Exp: d.Expires, Class: d.Class, Hash: usualHash}
	if out.Cnf.JWK = jws.JWKOf(d.Holder); out.Cnf.JWK == (jws.JWK{}) {
		return "", errors.New("a credential needs its holder's key")
	}
	out.VC.Context, out.VC.Type, out.VC.Status = []string{"https://www.w3.org/2018/credentials/v1"}, []string{"VerifiableCredential"}, d.Status
	if d.Status != nil && d.Status.Kind == statuslist.List2021 {
		out.VC.Context = append(out.VC.Context, "https://w3id.org/vc/status-list/2021/v1")
	} else if d.Status != nil {
		out.VC.Context = append(out.VC.Context, "https://www.w3.org/ns/credentials/status/v1")
	}
	var h hider
	var err error
	if out.VC.Subject, err = h.object(d.Claims, 2); err != nil {
		return "", err
	}
	if d.Anchor != nil {
		anchor, err := d.Anchor(sha256.Sum256(out.VC.Subject))
		if err != nil {
			return "", err
		}
		digest, err := h.hide(anchorClaim, anchor)
		if err != nil {
			return "", err
		}
		out.Digests = []string{digest}
	}
	payload, err := marshal(out)
	if err != nil {
		return "", err
	}
	jwt, err := jws.Sign(key, "vc+sd-jwt", jws.KeyID(d.Issuer), payload)
	if err != nil {
		return "", err
	}
	text := join(jwt, h.disclosures)
	if limit := MaxBytes - maxBindingBytes; len(text) > limit {
		return "", fmt.Errorf("the credential would have %d bytes, and the limit is %d; give fewer or shorter claims", len(text), limit)
	}
	_, err = Parse(text)
	return text, err
}

// hider replaces values with digests, and keeps their disclosures.
type hider struct{ disclosures []string }

// hide takes the empty name for an array's element.
func (h *hider) hide(name string, value json.RawMessage) (digest string, err error) {
	if len(h.disclosures) == maxDisclosures {
		return "", fmt.Errorf("a credential may have at most %d claims, counting each member and element", maxDisclosures)
	}
	parts := []json.RawMessage{json.RawMessage(`"` + rand.Text() + `"`), value}
	if name != "" {
		quoted, _ := marshal(name) // every string can be written
		parts = slices.Insert(parts, 1, quoted)
	}
	raw, err := marshal(parts)
	if err != nil {
		return "", err
	}
	text := jws.Encode(raw)
	h.disclosures = append(h.disclosures, text)
	return digestOf(crypto.SHA256, text), nil
}

func (h *hider) object(members object, depth int) (json.RawMessage, error) {
	var digests []string
	for _, name := range slices.Sorted(maps.Keys(members)) {
		if name == "" || name == digestsKey || name == elementKey || len(name) > maxNameBytes {
			return nil, fmt.Errorf("%.40q can't name a claim: a name has 1 to %d bytes, and is neither _sd nor three dots", name, maxNameBytes)
		}
		digest, err := h.nested(name, members[name], depth+1)
		if err != nil {
			return nil, err
		}
		digests = append(digests, digest)
	}
	for len(digests) == 0 || len(digests)%digestBatch != 0 {
		digests = append(digests, digestOf(crypto.SHA256, rand.Text()))
	}
	slices.Sort(digests) // which hides the order of the claims, and the decoys
	return marshal(map[string][]string{digestsKey: digests})
}

func (h *hider) array(elements []json.RawMessage, depth int) (json.RawMessage, error) {
	hidden := make([]map[string]string, len(elements))
	for i, element := range elements {
		digest, err := h.nested("", element, depth+1)
		if err != nil {
			return nil, err
		}
		hidden[i] = map[string]string{elementKey: digest}
	}
	return marshal(hidden)
}

// nested hides a value's parts, and then the value.
func (h *hider) nested(name string, value json.RawMessage, depth int) (digest string, err error) {
	if value = bytes.TrimSpace(value); !json.Valid(value) {
		return "", fmt.Errorf("the value of the claim %.40q is not JSON", name)
	}
	if depth > maxDepth {
		return "", fmt.Errorf("the claims are nested more than %d deep", maxDepth-2)
	}
	switch value[0] {
	case '{':
		var members object
		if err = jws.Unmarshal(value, &members); err == nil {
			value, err = h.object(members, depth)
		}
	case '[':
		var elements []json.RawMessage
		if err = jws.Unmarshal(value, &elements); err == nil {
			value, err = h.array(elements, depth)
		}
	}
	if err != nil {
		return "", err
	}
	return h.hide(name, value)
}
