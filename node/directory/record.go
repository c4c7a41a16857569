package directory

import (
	"crypto/sha256"
	"fmt"
	"slices"
	"strings"
	"time"
	"unicode"
	"unicode/utf8"

	"github.com/fxamacker/cbor/v2"

	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/chain/params"
	"github.com/repute-net/repute/chain/refusal"
	"github.com/repute-net/repute/p2p"
	"github.com/repute-net/repute/reputation/rule"
)

const (
	// lifetime is how long a record outlasts the node that publishes it.
	lifetime = 48 * time.Hour
	// clockSlack allows for a publisher whose clock is ahead.
	clockSlack   = time.Hour
	maxNameRunes = 64
	maxDevices   = 16
)

// The directory's own refusals.
const (
	BadRecord  refusal.Code = "bad_record"
	WordsTaken refusal.Code = "words_taken"
)

// Device is a key that a record lists beside its own.
type Device struct {
	Key      identity.PublicKey `cbor:"1,keyasint"`
	Headless bool               `cbor:"2,keyasint,omitzero"`
}

// Record is what an identity says of itself.
type Record struct {
	Words    identity.Words     `cbor:"1,keyasint"`
	Key      identity.PublicKey `cbor:"2,keyasint"`
	Name     string             `cbor:"3,keyasint,omitzero"`
	Devices  []Device           `cbor:"4,keyasint,omitempty"`
	Sequence uint64             `cbor:"5,keyasint"`
	// Expires is in Unix seconds.
	Expires int64 `cbor:"6,keyasint"`
	// Withdrawn makes it a tombstone, which keeps earlier versions from returning.
	Withdrawn bool `cbor:"7,keyasint,omitzero"`
}

// envelope is a record as it travels. The signature covers Body's very bytes.
type envelope struct {
	_         struct{} `cbor:",toarray"`
	Body      []byte
	Signature []byte
}

func statement(network params.ID, body []byte) []byte {
	return rule.Statement(network, "directory-record", fmt.Sprintf("%x", sha256.Sum256(body)))
}

func recordKey(network params.ID, words identity.Words) p2p.RecordKey {
	return sha256.Sum256(rule.Statement(network, "directory-key", words.String()))
}

func (r *Record) seal(network params.ID, sign func([]byte) ([]byte, error)) ([]byte, error) {
	body, err := cbor.Marshal(r)
	if err != nil {
		return nil, err
	}
	signature, err := sign(statement(network, body))
	if err != nil {
		return nil, err
	}
	return cbor.Marshal(envelope{Body: body, Signature: signature})
}

// unseal makes the checks that need no chain.
func unseal(network params.ID, sealed []byte, now time.Time) (*Record, error) {
	if len(sealed) > p2p.MaxRecordBytes {
		return nil, refusal.New(BadRecord, "a record has at most %d bytes", p2p.MaxRecordBytes)
	}
	var e envelope
	var r Record
	if cbor.Unmarshal(sealed, &e) != nil || cbor.Unmarshal(e.Body, &r) != nil || r.Key.IsZero() {
		return nil, refusal.New(BadRecord, "this is not a directory record")
	}
	// Otherwise anyone could pad a record, and unknown fields would be free storage.
	if !encodesAs(e, sealed) || !encodesAs(r, e.Body) {
		return nil, refusal.New(BadRecord, "the record is not in canonical form")
	}
	if r.Expires <= now.Unix() || r.Expires > now.Add(lifetime+clockSlack).Unix() {
		return nil, refusal.New(BadRecord, "the record has expired, or claims to last over %s", lifetime)
	}
	if err := checkProfile(r.Key, Profile{r.Name, r.Devices}); err != nil {
		return nil, err
	}
	if err := r.Key.Verify(statement(network, e.Body), e.Signature); err != nil {
		return nil, refusal.New(BadRecord, "the record is not signed by its key for this network")
	}
	return &r, nil
}

func encodesAs[T envelope | Record](value T, raw []byte) bool {
	again, err := cbor.Marshal(value)
	return err == nil && slices.Equal(again, raw)
}

// Profile is the part of a record that its owner chooses.
type Profile struct {
	Name    string
	Devices []Device
}

func checkProfile(owner identity.PublicKey, p Profile) error {
	switch {
	case utf8.RuneCountInString(p.Name) > maxNameRunes:
		return refusal.New(BadRecord, "a name has at most %d characters", maxNameRunes)
	case !utf8.ValidString(p.Name) || strings.ContainsFunc(p.Name, unsafeInName) || p.Name != strings.TrimSpace(p.Name):
		return refusal.New(BadRecord, "a name is one line of visible text; leave out control and invisible characters")
	case len(p.Devices) > maxDevices:
		return refusal.New(BadRecord, "a record lists at most %d devices", maxDevices)
	}
	seen := []identity.PublicKey{owner}
	for i, d := range p.Devices {
		if d.Key.IsZero() || slices.Contains(seen, d.Key) {
			return refusal.New(BadRecord, "device %d needs a key of its own, and is listed once", i+1)
		}
		seen = append(seen, d.Key)
	}
	return nil
}

// unsafeInName lets the two joiners pass, which Persian, Indic scripts and emoji need.
func unsafeInName(r rune) bool { return !unicode.IsPrint(r) && r != '\u200c' && r != '\u200d' }
