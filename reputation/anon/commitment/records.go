package commitment

import (
	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/reputation/rule"
)

const (
	records rule.Shelf[Record] = "xc" // account
	places  rule.Shelf[uint32] = "xn"
)

// Record is an identity's place in the tree. Times are Unix milliseconds.
type Record struct {
	Index      uint32   `cbor:"1,keyasint,omitzero"`
	Commitment [32]byte `cbor:"2,keyasint,omitzero"`
	// Since is when the leaf's age began.
	Since int64 `cbor:"3,keyasint,omitzero"`
	// Next takes Commitment's place at NextAt. Until then the place is empty.
	Next    [32]byte       `cbor:"4,keyasint,omitzero"`
	NextAt  int64          `cbor:"5,keyasint,omitzero"`
	Changes rule.Allowance `cbor:"6,keyasint,omitzero"`
}

// Replacing reports whether a replacement waits out its delay.
func (r Record) Replacing() bool { return r.NextAt != 0 }

// Newest is the commitment that counts, or that will.
func (r Record) Newest() [32]byte {
	if r.Replacing() {
		return r.Next
	}
	return r.Commitment
}

// at completes a replacement that is due, so that no block has to.
func (r Record) at(now int64) Record {
	if r.Replacing() && now >= r.NextAt {
		return Record{Index: r.Index, Commitment: r.Next, Since: r.NextAt, Changes: r.Changes}
	}
	return r
}

// Of returns an identity's record as of the view's time.
func Of(v *rule.View, a identity.Account) (Record, bool, error) {
	r, found, err := records.Get(v, a[:])
	return r.at(v.Block.Time), found, err
}

// Places counts the indexes given out. None is ever given again.
func Places(v *rule.View) (uint32, error) {
	taken, _, err := places.Get(v)
	return taken, err
}

// Each visits every record as of the view's time.
func Each(v *rule.View, visit func(identity.Account, Record) error) error {
	return records.Scan(v, nil, nil, func(key []byte, r Record) (bool, error) {
		if len(key) != len(identity.Account{}) {
			return false, rule.ErrDamaged
		}
		return true, visit(identity.Account(key), r.at(v.Block.Time))
	})
}
