package statuslist

import (
	"cmp"
	"encoding/json"
	"fmt"
	"strconv"
	"strings"

	"github.com/repute-net/repute/reputation/credential/jws"
)

// The purposes of a list whose set bit makes a credential invalid.
const (
	Revocation = "revocation"
	Suspension = "suspension"
)

// Entry is a credential's place in a list. Its JSON is a credentialStatus.
type Entry struct {
	// Kind is empty for a way of giving status that this package can't follow.
	Kind  Kind
	URL   string
	Index int
	// Purpose is written as Revocation if it is empty.
	Purpose string
}

type entryJSON struct {
	ID      string          `json:"id"`
	Type    string          `json:"type"`
	Purpose string          `json:"statusPurpose"`
	Index   json.RawMessage `json:"statusListIndex"`
	URL     string          `json:"statusListCredential"`
	Size    int             `json:"statusSize,omitempty"`
}

// MarshalJSON writes a credentialStatus, of kind Bitstring unless told otherwise.
func (e Entry) MarshalJSON() ([]byte, error) {
	index := strconv.Itoa(e.Index)
	return json.Marshal(entryJSON{
		ID: e.URL + "#" + index, Type: string(cmp.Or(e.Kind, Bitstring)) + "Entry",
		Purpose: cmp.Or(e.Purpose, Revocation), Index: json.RawMessage(`"` + index + `"`), URL: e.URL,
	})
}

// UnmarshalJSON reads a credentialStatus.
func (e *Entry) UnmarshalJSON(data []byte) error {
	var in entryJSON
	if err := jws.Unmarshal(data, &in); err != nil {
		return err
	}
	kind := Kind(strings.TrimSuffix(in.Type, "Entry"))
	if kind != List2021 && kind != Bitstring || in.Size > 1 {
		*e = Entry{}
		return nil
	}
	index, err := strconv.ParseUint(strings.Trim(string(in.Index), `"`), 10, 31)
	if err != nil || in.URL == "" {
		return fmt.Errorf("a %s needs a statusListCredential, and a whole number as its statusListIndex", in.Type)
	}
	*e = Entry{Kind: kind, URL: in.URL, Index: int(index), Purpose: cmp.Or(in.Purpose, Revocation)}
	return nil
}
