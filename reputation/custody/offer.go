package custody

import (
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/repute-net/repute/chain/event"
	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/chain/params"
	"github.com/repute-net/repute/chain/refusal"
	"github.com/repute-net/repute/reputation/rule"
)

// With these, an offer fits an event even if both keys are ML-DSA.
const (
	maxNameBytes     = 64
	maxEndpointBytes = 200
	maxStorageBytes  = 1<<53 - 1
)

// Offer is a key's consent to be a device of an identity, with what it says of itself.
type Offer struct {
	Account      identity.Account   `json:"account"`
	Key          identity.PublicKey `json:"key"`
	Role         string             `json:"role"`
	Name         string             `json:"name"`
	Endpoint     string             `json:"endpoint,omitempty"`
	StorageBytes int64              `json:"storage_bytes"`
	BuildDigest  rule.Hex32         `json:"build_digest"`
	MadeAt       int64              `json:"made_at"` // Unix milliseconds
	Consent      rule.Base64        `json:"consent"`
}

// NewOffer has a device sign its offer, which is dated d.UpdatedAt.
func NewOffer(network params.ID, a identity.Account, d Device, sign SignFunc) (o Offer, err error) {
	o = Offer{
		Account: a, Key: d.Key, Role: d.Role.String(), Name: d.Name, Endpoint: d.Endpoint,
		StorageBytes: d.StorageBytes, BuildDigest: d.BuildDigest, MadeAt: d.UpdatedAt,
	}
	if o.Consent, err = sign(o.statement(network)); err != nil {
		return o, err
	}
	return o, o.Verify(network)
}

// AddDraft returns the event by which the main key takes the device on.
func (o Offer) AddDraft() event.Draft { return draft(TypeDeviceAdd, o) }

// UpdateDraft returns the event that replaces what a device said before.
func (o Offer) UpdateDraft() event.Draft { return draft(TypeDeviceUpdate, o) }

func (o Offer) statement(network params.ID) []byte {
	digest, _ := o.BuildDigest.MarshalText() // never fails
	return rule.Statement(network, "device", o.Account.String(), o.Role, o.Name, o.Endpoint,
		strconv.FormatInt(o.StorageBytes, 10), string(digest), strconv.FormatInt(o.MadeAt, 10))
}

// Verify makes the checks that need no state.
func (o Offer) Verify(network params.ID) error {
	switch {
	case o.Role != rule.Active.String() && o.Role != rule.Headless.String():
		return refusal.New(event.Malformed, "a device is active or headless, not %.20q", o.Role)
	case o.Name == "" || len(o.Name) > maxNameBytes || !utf8.ValidString(o.Name) ||
		strings.ContainsFunc(o.Name, unicode.IsControl) || strings.Trim(o.Name, " ") != o.Name:
		return refusal.New(event.Malformed, "a device's name is one line of 1 to %d bytes, with no space at either end", maxNameBytes)
	case len(o.Endpoint) > maxEndpointBytes || strings.ContainsFunc(o.Endpoint, func(r rune) bool { return r <= ' ' || r > '~' }):
		return refusal.New(event.Malformed, "an endpoint is an address of at most %d ASCII characters, with no space", maxEndpointBytes)
	case o.StorageBytes < 0 || o.StorageBytes > maxStorageBytes:
		return refusal.New(event.Malformed, "the storage offered must be from 0 to %d bytes", int64(maxStorageBytes))
	}
	return checkConsent(o.Key, o.statement(network), o.Consent)
}

func (o Offer) device() Device {
	role := rule.Headless
	if o.Role == rule.Active.String() {
		role = rule.Active
	}
	return Device{
		Key: o.Key, Role: role, Name: o.Name, Endpoint: o.Endpoint,
		StorageBytes: o.StorageBytes, BuildDigest: o.BuildDigest, UpdatedAt: o.MadeAt,
	}
}
