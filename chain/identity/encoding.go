package identity

import (
	"bytes"
	"encoding/hex"
	"errors"
)

var errAccount = errors.New("an account is 40 lower-case hex digits")

// MarshalText returns the account in hex.
func (a Account) MarshalText() ([]byte, error) { return hex.AppendEncode(nil, a[:]), nil }

// UnmarshalText accepts only what MarshalText returns, so that an event has one
// way to name an account.
func (a *Account) UnmarshalText(text []byte) error {
	if len(text) != hex.EncodedLen(len(a)) || bytes.ContainsAny(text, "ABCDEF") {
		return errAccount
	}
	if _, err := hex.Decode(a[:], text); err != nil {
		return errAccount
	}
	return nil
}

// Compare orders accounts by their bytes.
func (a Account) Compare(b Account) int { return bytes.Compare(a[:], b[:]) }

// MarshalBinary returns Binary, for stored records.
func (k PublicKey) MarshalBinary() ([]byte, error) { return k.Binary(), nil }

// UnmarshalBinary accepts what FromBinary does, and nothing for no key.
func (k *PublicKey) UnmarshalBinary(binary []byte) (err error) {
	if *k = (PublicKey{}); len(binary) > 0 {
		*k, err = FromBinary(binary)
	}
	return err
}
