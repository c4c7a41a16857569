package credential

import (
	"encoding/json"
	"errors"
	"fmt"
	"regexp"
	"strconv"

	"github.com/repute-net/repute/chain/event"
	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/chain/params"
	"github.com/repute-net/repute/reputation/rule"
)

const (
	// ListSize is the number of entries in an issuer's status list.
	ListSize = 1 << 20
	// maxListURIBytes bounds the address of a status list.
	maxListURIBytes = 512

	// lastSecond ends the year 9999.
	lastSecond = 253_402_300_799
)

var listURI = regexp.MustCompile(`^(https?://|urn:)[A-Za-z0-9._~:/%\[\]-]+$`)

// Attestation is all that the chain learns of a credential.
type Attestation struct {
	// Issuer is a did:web, or the did:key that signed.
	Issuer     string           `json:"issuer"`
	Holder     identity.Account `json:"holder"`
	Class      string           `json:"class"`
	Commitment rule.Hex32       `json:"commitment"`
	List       string           `json:"list"`
	Index      int64            `json:"index"`
	Expires    int64            `json:"expires"` // Unix seconds
	Signature  rule.Base64      `json:"signature"`
}

// AnchorFrom reads the attestation that a credential carries. It leaves the
// signature to the rules.
func AnchorFrom(claim []byte) (Attestation, error) {
	var a Attestation
	err := json.Unmarshal(claim, &a)
	if err == nil {
		err = a.check()
	}
	if err != nil {
		return Attestation{}, fmt.Errorf("the credential's attestation for the chain is not valid: %w", err)
	}
	return a, nil
}

// Statement returns what the issuer signs.
func (a Attestation) Statement(network params.ID) []byte {
	return rule.Statement(network, "credential-anchor", a.Issuer, a.Holder.String(), a.Class,
		fmt.Sprintf("%x", a.Commitment[:]), a.List, strconv.FormatInt(a.Index, 10), strconv.FormatInt(a.Expires, 10))
}

// AnchorDraft returns the event by which the holder consents to an attestation.
func AnchorDraft(a Attestation) event.Draft { return rule.Draft(typeAnchor, identity.PublicKey{}, a) }

// check keeps line breaks out of every field of the statement but the issuer,
// which is parsed apart.
func (a Attestation) check() error {
	if a.Expires <= 0 || a.Expires > lastSecond {
		return errors.New("expires must be a time in Unix seconds, before the year 10000")
	}
	if err := CheckClass(a.Class); err != nil {
		return err
	}
	if err := CheckIndex(a.Index); err != nil {
		return err
	}
	return CheckListURI(a.List)
}

// CheckIndex refuses an index that no status list has.
func CheckIndex(index int64) error {
	if index < 0 || index >= ListSize {
		return fmt.Errorf("a status index runs from 0 to %d", ListSize-1)
	}
	return nil
}

// CheckListURI refuses what can't be the address of a status list.
func CheckListURI(uri string) error {
	if len(uri) > maxListURIBytes || !listURI.MatchString(uri) {
		return fmt.Errorf("the address of a status list must be an http or https URL with no query or user name, or a URN, of at most %d ASCII characters", maxListURIBytes)
	}
	return nil
}
