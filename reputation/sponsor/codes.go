package sponsor

import (
	"bytes"
	"crypto/rand"
	"crypto/sha256"
	"encoding/base32"
	"encoding/base64"
	"errors"
	"fmt"
	"slices"
	"strings"
	"unicode"

	"github.com/fxamacker/cbor/v2"

	"github.com/repute-net/repute/chain/identity"
)

const (
	// MaxCodeBytes holds an ML-DSA key's consent twice over, for a mail's line breaks.
	MaxCodeBytes = 15 << 10

	checksumBytes = 4
	consentPrefix = "repute-consent-"
	// alphabet is Crockford's, which has no I, L, O or U.
	alphabet  = "0123456789ABCDEFGHJKMNPQRSTVWXYZ"
	codeChars = 32
	groupSize = 4
)

var (
	codeEncoding = base32.NewEncoding(alphabet).WithPadding(base32.NoPadding)
	lookalikes   = strings.NewReplacer("O", "0", "I", "1", "L", "1")

	errTooLong        = fmt.Errorf("a code has at most %d characters", MaxCodeBytes)
	errDamagedConsent = errors.New("the consent code is cut short or has a typing error; copy all of it again")
)

// Code is the secret behind an invitation. Whoever has it can come in.
type Code [16]byte

// NewCode returns a random code.
func NewCode() (c Code) {
	_, _ = rand.Read(c[:]) // never fails
	return c
}

func (c Code) key() *identity.PrivateKey {
	return identity.FromSeed(identity.Ed25519, sha256.Sum256(append([]byte("repute-invitation\n"), c[:]...)))
}

// ID names the invitation in public.
func (c Code) ID() identity.Account { return c.key().Public().Account() }

// String returns eight groups of four characters.
func (c Code) String() string {
	text := codeEncoding.AppendEncode(nil, seal(c[:]))
	return string(bytes.Join(slices.Collect(slices.Chunk(text, groupSize)), []byte("-")))
}

// ParseCode reads a code in any letter case and spacing.
func ParseCode(text string) (Code, error) {
	if len(text) > MaxCodeBytes {
		return Code{}, errTooLong
	}
	if strings.HasPrefix(unwrap(text), consentPrefix) {
		return Code{}, errors.New("this is a newcomer's consent and not an invitation; the sponsor gives it to `repute sponsor add`")
	}
	text = strings.Join(strings.FieldsFunc(unwrap(text), func(r rune) bool { return unicode.Is(unicode.Pd, r) }), "")
	text = lookalikes.Replace(strings.ToUpper(text))
	for _, r := range text {
		if !strings.ContainsRune(alphabet, r) {
			return Code{}, fmt.Errorf("the invitation code has a typing error: no code holds %q", r)
		}
	}
	if len(text) != codeChars {
		return Code{}, fmt.Errorf("the invitation code has a typing error: it has %d letters and digits, and needs %d", len(text), codeChars)
	}
	sealed, err := codeEncoding.DecodeString(text)
	secret, intact := unseal(sealed)
	if err != nil || !intact {
		return Code{}, errors.New("the invitation code has a typing error; compare it with the one that you were given")
	}
	return Code(secret), nil
}

// packedConsent is a Consent inside its code.
type packedConsent struct {
	Newcomer  identity.PublicKey `cbor:"1,keyasint"`
	Sponsor   identity.Account   `cbor:"2,keyasint"`
	Expires   int64              `cbor:"3,keyasint"`
	Signature []byte             `cbor:"4,keyasint"`
}

// Code returns the consent as text to hand to the sponsor. It is no secret.
func (c Consent) Code() (string, error) {
	raw, err := cbor.Marshal(packedConsent(c))
	return consentPrefix + base64.RawURLEncoding.EncodeToString(seal(raw)), err
}

// ParseConsent reads what Code returns, however it was broken into lines. It
// leaves the signature to the rules.
func ParseConsent(text string) (Consent, error) {
	if len(text) > MaxCodeBytes {
		return Consent{}, errTooLong
	}
	packed, found := strings.CutPrefix(unwrap(text), consentPrefix)
	if !found {
		if _, err := ParseCode(text); err == nil {
			return Consent{}, errors.New("this is an invitation and not a consent; the newcomer gives it to `repute sponsor redeem`")
		}
		return Consent{}, fmt.Errorf("a consent code starts with %s; the newcomer makes one with `repute sponsor consent`", consentPrefix)
	}
	sealed, err := base64.RawURLEncoding.Strict().DecodeString(packed)
	raw, intact := unseal(sealed)
	var c packedConsent
	if err != nil || !intact || cbor.Unmarshal(raw, &c) != nil || c.Newcomer.IsZero() {
		return Consent{}, errDamagedConsent
	}
	return Consent(c), nil
}

// unwrap drops the spaces, seen or unseen, that mail and chat programs add.
func unwrap(text string) string {
	return strings.Join(strings.FieldsFunc(text, func(r rune) bool { return unicode.IsSpace(r) || unicode.Is(unicode.Cf, r) }), "")
}

// seal adds a checksum, which tells a typing error from a code that is unknown.
func seal(content []byte) []byte {
	sum := sha256.Sum256(content)
	return slices.Concat(content, sum[:checksumBytes])
}

func unseal(sealed []byte) (content []byte, intact bool) {
	content = sealed[:max(len(sealed)-checksumBytes, 0)]
	return content, bytes.Equal(seal(content), sealed)
}
