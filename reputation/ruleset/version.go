package ruleset

import (
	"encoding/binary"
	"math"
	"slices"

	"github.com/repute-net/repute/chain/event"
	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/chain/refusal"
	"github.com/repute-net/repute/reputation/rule"
)

// Status is where a version stands.
type Status string

// The statuses.
const (
	Proposed   Status = "proposed"
	Expired    Status = "expired"
	Locked     Status = "locked" // adopted, and waiting out the time lock
	InForce    Status = "active"
	Superseded Status = "superseded"
	Cancelled  Status = "cancelled" // another was adopted during its lock
)

// Signature is a signer's event for a version.
type Signature struct {
	Signer identity.Account `cbor:"1,keyasint"`
	Event  event.ID         `cbor:"2,keyasint"`
}

// Version is a proposed or adopted ruleset. Times are in Unix milliseconds.
type Version struct {
	ID   string     `cbor:"1,keyasint"`
	Hash rule.Hex32 `cbor:"2,keyasint"`
	// Signatures begin with the proposer's. The genesis's ruleset has none.
	Signatures []Signature `cbor:"3,keyasint,omitempty"`
	ExpiresAt  int64       `cbor:"4,keyasint,omitzero"`
	AdoptedAt  int64       `cbor:"5,keyasint,omitzero"`
	ValidFrom  int64       `cbor:"6,keyasint,omitzero"`
	Cancelled  bool        `cbor:"7,keyasint,omitzero"`
}

const (
	proposals rule.Shelf[Version] = "rp" // by ID; at most one for each founder
	adopted   rule.Shelf[Version] = "rv" // by ID
	history   rule.Shelf[string]  = "rh" // adopted IDs, newest first
)

// signedBy reports whether an identity has signed.
func (r Version) signedBy(a identity.Account) bool {
	return slices.ContainsFunc(r.Signatures, func(s Signature) bool { return s.Signer == a })
}

// Status returns where the version stands at the view's time.
func (r Version) Status(v *rule.View) (Status, error) {
	s, err := scheduleAt(v)
	switch {
	case err != nil:
		return "", err
	case r.AdoptedAt == 0 && v.Block.Time < r.ExpiresAt:
		return Proposed, nil
	case r.AdoptedAt == 0:
		return Expired, nil
	case r.Cancelled:
		return Cancelled, nil
	case r.Hash == s.Active:
		return InForce, nil
	case r.Hash == s.Next:
		return Locked, nil
	}
	return Superseded, nil
}

// enter records the version as the one adopted after so many others.
func (r Version) enter(c *rule.Change, number uint64) {
	adopted.Put(c, r, []byte(r.ID))
	history.Put(c, r.ID, binary.BigEndian.AppendUint64(nil, ^number))
}

// Named returns the version with an ID, or the refusal NoSuchRuleset.
func Named(v *rule.View, id string) (Version, error) {
	for _, shelf := range [...]rule.Shelf[Version]{adopted, proposals} {
		if r, found, err := shelf.Get(v, []byte(id)); err != nil || found {
			return r, err
		}
	}
	return Version{}, refusal.New(NoSuchRuleset, "there is no ruleset %.40q; `repute rules list` shows those that there are", id)
}

// Proposals returns the versions that await signatures or have expired, by ID.
func Proposals(v *rule.View) (found []Version, err error) {
	err = proposals.Scan(v, nil, nil, func(_ []byte, r Version) (bool, error) {
		found = append(found, r)
		return true, nil
	})
	return found, err
}

// SignatureEvents returns the events that signed the proposals and the adopted
// versions, newest version first.
func SignatureEvents(v *rule.View) (events []event.ID, err error) {
	open, err := Proposals(v)
	if err != nil {
		return nil, err
	}
	past, err := History(v, math.MaxInt)
	for _, r := range append(open, past...) {
		for _, s := range r.Signatures {
			events = append(events, s.Event)
		}
	}
	return events, err
}

// History returns up to limit adopted versions, newest first. There is always one.
func History(v *rule.View, limit int) (found []Version, err error) {
	var ids []string
	err = history.Scan(v, nil, nil, func(_ []byte, id string) (bool, error) {
		ids = append(ids, id)
		return len(ids) < limit, nil
	})
	if err != nil {
		return nil, err
	}
	if len(ids) == 0 {
		return nil, rule.ErrDamaged
	}
	for _, id := range ids {
		r, err := Named(v, id)
		if err != nil {
			return nil, err
		}
		found = append(found, r)
	}
	return found, nil
}
