package fetch

import (
	"context"
	"fmt"
	"regexp"
	"strings"

	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/reputation/credential/jws"
)

const (
	maxDocumentBytes = 64 << 10
	// MaxKeys bounds the keys of one issuer, each of which costs a signature check.
	MaxKeys = 16
)

var webDID = regexp.MustCompile(`^did:web:([A-Za-z0-9][A-Za-z0-9.-]*)(?:%3[Aa]([0-9]{1,5}))?((?::[A-Za-z0-9_-][A-Za-z0-9._-]*)*)$`)

// Keys returns the keys with which a did:key or a did:web may sign credentials.
// A did:key needs no fetch, and so no permission.
func (f *Fetcher) Keys(ctx context.Context, did string) ([]identity.PublicKey, error) {
	if strings.HasPrefix(did, "did:key:") {
		key, err := identity.ParseDID(did)
		if err != nil {
			return nil, err
		}
		return []identity.PublicKey{key}, nil
	}
	address, err := documentURL(did)
	if err != nil {
		return nil, err
	}
	body, err := f.Get(ctx, address, maxDocumentBytes)
	if err != nil {
		return nil, err
	}
	return assertionKeys(did, body)
}

func documentURL(did string) (string, error) {
	parts := webDID.FindStringSubmatch(did)
	if parts == nil {
		return "", fmt.Errorf("%.100q is neither a did:key nor a did:web such as did:web:example.org", did)
	}
	host, path := parts[1], strings.ReplaceAll(parts[3], ":", "/")
	if parts[2] != "" {
		host += ":" + parts[2]
	}
	if path == "" {
		path = "/.well-known"
	}
	return "https://" + host + path + "/did.json", nil
}

// method is a verification method, or only its ID where a document refers to one.
type method struct {
	ID        string   `json:"id"`
	JWK       *jws.JWK `json:"publicKeyJwk"`
	Multibase string   `json:"publicKeyMultibase"`
}

// UnmarshalJSON accepts both forms.
func (m *method) UnmarshalJSON(data []byte) error {
	if len(data) > 0 && data[0] == '"' {
		return jws.Unmarshal(data, &m.ID)
	}
	type fields method
	return jws.Unmarshal(data, (*fields)(m))
}

func (m method) key() (identity.PublicKey, error) {
	if m.JWK != nil {
		return m.JWK.Key()
	}
	return identity.ParseDID("did:key:" + m.Multibase)
}

// assertionKeys leaves out keys for other purposes, such as logging in.
func assertionKeys(did string, body []byte) (keys []identity.PublicKey, err error) {
	var document struct {
		ID         string   `json:"id"`
		Methods    []method `json:"verificationMethod"`
		Assertions []method `json:"assertionMethod"`
	}
	if err := jws.Unmarshal(body, &document); err != nil {
		return nil, fmt.Errorf("the DID document of %s can't be read: %w", did, err)
	}
	if document.ID != did {
		return nil, fmt.Errorf("the DID document of %s describes %.100q", did, document.ID)
	}
	if len(document.Assertions) > MaxKeys {
		return nil, fmt.Errorf("the DID document of %s has more than %d keys for assertions", did, MaxKeys)
	}
	for _, m := range document.Assertions {
		for _, listed := range document.Methods {
			if m == (method{ID: m.ID}) && m.ID != "" && strings.TrimPrefix(listed.ID, did) == strings.TrimPrefix(m.ID, did) {
				m = listed
			}
		}
		if key, err := m.key(); err == nil {
			keys = append(keys, key)
		}
	}
	if keys == nil {
		return nil, fmt.Errorf("the DID document of %s has no P-256, Ed25519 or ML-DSA-65 key as an assertionMethod", did)
	}
	return keys, nil
}
