package ruleset

import (
	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/chain/refusal"
	"github.com/repute-net/repute/reputation/rule"
)

// seat is a founder's place among the signers.
type seat struct {
	Proposals rule.Allowance `cbor:"1,keyasint,omitzero"`
	// Latest is the ID of its last proposal, which may have ended since.
	Latest string `cbor:"2,keyasint,omitzero"`
}

const (
	seats     rule.Shelf[seat] = "rs" // by account
	seatCount rule.Shelf[int]  = "rn" // one record
)

// IsSigner reports whether an identity has a seat among the signers.
func IsSigner(v *rule.View, a identity.Account) (bool, error) {
	_, seated, err := seats.Get(v, a[:])
	return seated, err
}

func seatOf(v *rule.View, h *rule.Holder) (seat, error) {
	s, seated, err := seats.Get(v, h.Account[:])
	if err == nil && !seated {
		err = refusal.New(NotASigner, "%s is not a founder of this network, and only founders propose and sign rulesets", h)
	}
	return s, err
}

// Majority returns the number of signers, and how many of them adopt a ruleset.
func Majority(v *rule.View) (signers, needed int, err error) {
	signers, _, err = seatCount.Get(v)
	return signers, (2*signers + 2) / 3, err
}

// vacate ends the seat of a signer that retired. One that others got revoked
// keeps its seat, or a minority could become a majority by revoking the rest.
func vacate(c *rule.Change, a identity.Account) error {
	if seated, err := IsSigner(c.View, a); err != nil || !seated {
		return err
	}
	if h, err := c.Holder(a); err != nil || !h.Retired {
		return err
	}
	signers, _, err := Majority(c.View)
	if err != nil {
		return err
	}
	seats.Delete(c, a[:])
	seatCount.Put(c, signers-1)
	return nil
}

// Support counts the signatures of signers that are not revoked.
func Support(v *rule.View, signatures []Signature) (count int, err error) {
	for _, s := range signatures {
		h, err := v.Holder(s.Signer)
		if err != nil {
			return 0, err
		}
		if !h.Revoked {
			count++
		}
	}
	return count, nil
}

func carried(v *rule.View, signatures []Signature) (bool, error) {
	_, needed, err := Majority(v)
	if err != nil || len(signatures) < needed {
		return false, err
	}
	support, err := Support(v, signatures)
	return support >= needed, err
}
