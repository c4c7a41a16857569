// Package jws signs and checks compact JSON Web Signatures with the keys of
// package identity. Credentials and status lists are both made of them.
package jws

import (
	"encoding/json"
	"errors"
	"fmt"
	"strings"

	"github.com/go-jose/go-jose/v4"
	strictjson "github.com/go-jose/go-jose/v4/json"

	"github.com/repute-net/repute/chain/identity"
)

const mldsa65 jose.SignatureAlgorithm = "ML-DSA-65"

var algorithms = map[identity.KeyType]jose.SignatureAlgorithm{
	identity.P256: jose.ES256, identity.Ed25519: jose.EdDSA, identity.MLDSA65: mldsa65,
}

// ErrAlgorithm means that a token is unsigned, or signed in a way not trusted here.
var ErrAlgorithm = errors.New("only ES256, EdDSA and ML-DSA-65 signatures are accepted")

// Signer holds a private key. *identity.PrivateKey is one.
type Signer interface {
	Public() identity.PublicKey
	Sign(message []byte) ([]byte, error)
}

// Sign returns payload as a compact JWS whose header has the given typ and, if
// it is not empty, kid.
func Sign(key Signer, typ, kid string, payload []byte) (string, error) {
	options := new(jose.SignerOptions).WithType(jose.ContentType(typ))
	if kid != "" {
		options = options.WithHeader("kid", kid)
	}
	signer, err := jose.NewSigner(jose.SigningKey{Algorithm: algorithms[key.Public().Type()], Key: opaqueSigner{key}}, options)
	if err != nil {
		return "", err
	}
	signed, err := signer.Sign(payload)
	if err != nil {
		return "", err
	}
	return signed.CompactSerialize()
}

type opaqueSigner struct{ key Signer }

func (opaqueSigner) Public() *jose.JSONWebKey { return nil }

func (s opaqueSigner) Algs() []jose.SignatureAlgorithm {
	return []jose.SignatureAlgorithm{algorithms[s.key.Public().Type()]}
}

func (s opaqueSigner) SignPayload(message []byte, _ jose.SignatureAlgorithm) ([]byte, error) {
	return s.key.Sign(message)
}

// Token is a JWS whose signature is yet to be checked.
type Token struct {
	// Type is the header's typ.
	Type    string
	Payload []byte
	signed  *jose.JSONWebSignature
}

// Parse reads a compact JWS. The caller bounds its length.
func Parse(text string) (*Token, error) {
	for part := range strings.SplitSeq(text, ".") {
		if _, err := Decode(part); err != nil {
			return nil, err
		}
	}
	signed, err := jose.ParseSignedCompact(text, []jose.SignatureAlgorithm{jose.ES256, jose.EdDSA, mldsa65})
	if unexpected, ok := errors.AsType[*jose.ErrUnexpectedSignatureAlgorithm](err); ok {
		return nil, fmt.Errorf("its alg is %.20q, and %w", unexpected.Got, ErrAlgorithm)
	} else if err != nil {
		return nil, errors.New("it is not a header, a payload and a signature with dots between them")
	}
	header := signed.Signatures[0].Protected.ExtraHeaders
	if header["crit"] != nil || header["b64"] != nil {
		return nil, errors.New("its header asks for an extension that is not supported")
	}
	typ, _ := header[jose.HeaderType].(string)
	return &Token{Type: typ, Payload: signed.UnsafePayloadWithoutVerification(), signed: signed}, nil
}

// SignedBy reports whether one of the keys signed the token. A key that the
// token's own header offers counts for nothing.
func (t *Token) SignedBy(keys ...identity.PublicKey) bool {
	for _, key := range keys {
		if _, err := t.signed.Verify(opaqueVerifier{key}); err == nil {
			return true
		}
	}
	return false
}

type opaqueVerifier struct{ key identity.PublicKey }

func (v opaqueVerifier) VerifyPayload(message, signature []byte, alg jose.SignatureAlgorithm) error {
	if alg != algorithms[v.key.Type()] {
		return ErrAlgorithm
	}
	// JOSE allows either s, and half of other software's signatures have the high one.
	if err := v.key.Verify(message, signature); !errors.Is(err, identity.ErrHighS) {
		return err
	}
	return nil
}

// Unmarshal is json.Unmarshal, except that it minds the case of names and refuses
// a repeated one, so that no two readers see different claims.
func Unmarshal[T any](data []byte, into *T) error {
	if !json.Valid(data) {
		return errors.New("it is not JSON")
	}
	return strictjson.Unmarshal(data, into)
}

// Many is a JSON value that may be one item or a list of them.
type Many[T any] []T

// UnmarshalJSON accepts both forms.
func (m *Many[T]) UnmarshalJSON(data []byte) error {
	if len(data) > 0 && (data[0] == '[' || data[0] == 'n') {
		return Unmarshal(data, (*[]T)(m))
	}
	*m = make([]T, 1)
	return Unmarshal(data, &(*m)[0])
}
