package jury

import (
	"github.com/repute-net/repute/chain/event"
	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/reputation/rule"
)

// MarkKind says what a mark is for.
type MarkKind string

// The kinds of mark.
const (
	Conviction      MarkKind = "convicted"
	MaliciousReport MarkKind = "malicious_report"
	// Equivocation comes from a proof, and no jury: its Case is the event that filed it.
	Equivocation MarkKind = "equivocation"
)

// Mark is a verdict against an identity, which raises its R. One that an appeal
// overturns is gone.
type Mark struct {
	Case    event.ID     `cbor:"1,keyasint"`
	Context rule.Context `cbor:"2,keyasint,omitzero"`
	At      int64        `cbor:"3,keyasint"` // Unix milliseconds
	// Severity is in millionths: rule.One for the gravest.
	Severity int64    `cbor:"4,keyasint,omitzero"`
	Kind     MarkKind `cbor:"5,keyasint"`
}

// Brand leaves a mark, one for each case. No appeal removes one that no case stands behind.
func Brand(c *rule.Change, a identity.Account, m Mark) error {
	marks.Put(c, m, a[:], m.Case[:])
	return countMarks(c, a, m.Kind, 1)
}

// Each visits every mark, in the order of accounts.
func Each(v *rule.View, visit func(identity.Account, Mark) error) error {
	return marks.Scan(v, nil, nil, func(key []byte, m Mark) (bool, error) {
		if len(key) != len(identity.Account{})+len(m.Case) {
			return false, rule.ErrDamaged
		}
		return true, visit(identity.Account(key), m)
	})
}

// MarksOf returns an identity's marks.
func MarksOf(v *rule.View, a identity.Account) (list []Mark, err error) {
	err = marks.Scan(v, a[:], nil, func(_ []byte, m Mark) (bool, error) {
		list = append(list, m)
		return true, nil
	})
	return list, err
}
