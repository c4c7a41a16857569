package custody

import (
	"slices"

	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/reputation/rule"
)

// Keyring is how an identity is held. Times are Unix milliseconds. A key is
// named by its fingerprint, which is its own Account().
type Keyring struct {
	Seats []Seat `cbor:"1,keyasint,omitempty"`
	// Quorum is how many active devices must approve a high-value act.
	Quorum int `cbor:"2,keyasint,omitzero"`
	// Links counts the changes of the main key, the last of which was at KeyedAt.
	Links   uint64 `cbor:"3,keyasint,omitzero"`
	KeyedAt int64  `cbor:"4,keyasint,omitzero"`

	Circle Circle `cbor:"5,keyasint,omitzero"`
	// NextCircle, if set, replaces Circle at NextCircleAt.
	NextCircle   *Circle   `cbor:"6,keyasint,omitzero"`
	NextCircleAt int64     `cbor:"7,keyasint,omitzero"`
	Votes        []Vote    `cbor:"8,keyasint,omitempty"`
	Recovery     *Recovery `cbor:"9,keyasint,omitzero"`

	// Changes limits the main key, and Guarding the identity's votes for others.
	Changes  rule.Allowance `cbor:"10,keyasint,omitzero"`
	Guarding rule.Allowance `cbor:"11,keyasint,omitzero"`
}

// Seat is what the rules need of a device without reading its key.
type Seat struct {
	Fingerprint identity.Account `cbor:"1,keyasint"`
	Role        rule.Role        `cbor:"2,keyasint"`
	Name        string           `cbor:"3,keyasint"`
	KeyType     identity.KeyType `cbor:"4,keyasint"`
	Approvals   []Approval       `cbor:"5,keyasint,omitempty"`
	// Each device has its own limit, so that a stolen one can't silence the rest.
	Approving rule.Allowance `cbor:"6,keyasint,omitzero"`
}

const keyrings rule.Shelf[Keyring] = "ck"

// Read returns an identity's keyring as of the view's time: what has expired is
// gone, and guardians who are due are in office.
func Read(v *rule.View, a identity.Account) (*Keyring, error) {
	k, _, err := keyrings.Get(v, a[:])
	now := v.Block.Time
	for i := range k.Seats {
		k.Seats[i].Approvals = slices.DeleteFunc(k.Seats[i].Approvals, func(a Approval) bool { return a.ExpiresAt <= now })
	}
	// A recovery under way keeps the guardians and the votes that began it.
	if k.Recovery == nil && k.NextCircle != nil && k.NextCircleAt <= now {
		k.Circle, k.NextCircle, k.NextCircleAt = *k.NextCircle, nil, 0
	}
	k.Votes = slices.DeleteFunc(k.Votes, func(vote Vote) bool {
		carries := k.Recovery != nil && k.Recovery.Key.Account() == vote.Fingerprint
		return !carries && (vote.ExpiresAt <= now || !slices.Contains(k.Circle.Guardians, vote.Guardian))
	})
	return &k, err
}

// edit reads a keyring, and stores what change makes of it.
func edit(c *rule.Change, a identity.Account, change func(*Keyring) error) error {
	k, err := Read(c.View, a)
	if err == nil {
		err = change(k)
	}
	if err == nil {
		keyrings.Put(c, *k, a[:])
	}
	return err
}

func charge(c *rule.Change, allowance *rule.Allowance, who *rule.Holder, deeds string) error {
	return allowance.Charge(c.View, who, deeds, c.Params.CustodyIntervalSeconds, c.Params.CustodySavings)
}

func (k *Keyring) chargeChange(c *rule.Change, who *rule.Holder) error {
	return charge(c, &k.Changes, who, "changes of devices and guardians")
}

// seat returns nil unless the identity has such a device.
func (k *Keyring) seat(fingerprint identity.Account) *Seat {
	for i := range k.Seats {
		if k.Seats[i].Fingerprint == fingerprint {
			return &k.Seats[i]
		}
	}
	return nil
}

// activeDevices counts the devices that may approve.
func (k *Keyring) activeDevices() (n int) {
	for _, seat := range k.Seats {
		if seat.Role == rule.Active {
			n++
		}
	}
	return n
}
