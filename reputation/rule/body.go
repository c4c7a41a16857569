package rule

import (
	"bytes"
	"encoding/base64"
	"encoding/hex"
	"encoding/json"
	"errors"
	"fmt"
	"strings"

	"github.com/repute-net/repute/chain/event"
	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/chain/params"
)

// Hex32 is 32 bytes in a body. It has one spelling, so that one fact can't be
// signed as several events.
type Hex32 [32]byte

var errHex32 = errors.New("it must be 64 lower-case hex digits")

// MarshalText returns the one spelling.
func (h Hex32) MarshalText() ([]byte, error) { return hex.AppendEncode(nil, h[:]), nil }

// UnmarshalText accepts only what MarshalText returns.
func (h *Hex32) UnmarshalText(text []byte) error {
	if len(text) != hex.EncodedLen(len(h)) || bytes.ContainsAny(text, "ABCDEF") {
		return errHex32
	}
	if _, err := hex.Decode(h[:], text); err != nil {
		return errHex32
	}
	return nil
}

// Draft returns an event to sign. to may be no key.
func Draft[Body any](t event.Type, to identity.PublicKey, body Body) event.Draft {
	raw, err := json.Marshal(body)
	if err != nil {
		panic("the bodies of the rules always encode: " + err.Error())
	}
	return event.Draft{Type: t, To: to, Body: raw}
}

// Base64 is bytes in a body, such as a second signature: base64url without padding.
type Base64 []byte

var base64url = base64.RawURLEncoding.Strict()

// MarshalText returns the one spelling.
func (b Base64) MarshalText() ([]byte, error) { return base64url.AppendEncode(nil, b), nil }

// UnmarshalText accepts only what MarshalText returns.
func (b *Base64) UnmarshalText(text []byte) (err error) {
	if *b, err = base64url.AppendDecode(nil, text); err != nil || bytes.ContainsAny(text, "\r\n") {
		return errors.New("it must be base64url without padding")
	}
	return nil
}

// Statement returns what a key signs to agree to something that another's event
// carries. No event's signature, nor one for another purpose or network, covers
// the same bytes. The fields must hold no line break.
func Statement(network params.ID, purpose string, fields ...string) []byte {
	return fmt.Appendf(nil, "repute-statement:%x\n%s\n%s", network, purpose, strings.Join(fields, "\n"))
}
