package credential

import (
	"slices"

	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/reputation/rule"
)

// blame is one convicted holder. However often it is convicted, it is one
// mistake of the issuer's.
type blame struct {
	Holder      identity.Account `cbor:"1,keyasint"`
	At          int64            `cbor:"2,keyasint,omitzero"` // Unix milliseconds
	Convictions int64            `cbor:"3,keyasint,omitzero"`
}

// cost falls in a straight line from issuer_penalty to 0.
func (b blame) cost(v *rule.View) int64 {
	span := days(v.Params, v.Params.IssuerRecoveryDays) / 1000
	left := min(max(span-(v.Block.Time-b.At)/1000, 0), span)
	return v.Params.IssuerPenalty * left / span
}

func (r issuing) reputation(v *rule.View) int64 {
	left := int64(rule.One)
	for _, b := range r.Blames {
		left -= b.cost(v)
	}
	return max(left, v.Params.IssuerMinWeight)
}

func (r issuing) blameFor(holder identity.Account) int {
	return slices.IndexFunc(r.Blames, func(b blame) bool { return b.Holder == holder })
}

// Blame lowers the reputation of the issuers whose credentials count for a holder
// whom a jury has convicted. One who revoked in time is spared.
func Blame(c *rule.Change, holder identity.Account) error {
	h, found, err := holdings.Get(c.View, holder[:])
	if !found {
		return err
	}
	liable, err := h.liable(c.View)
	if err != nil {
		return err
	}
	for _, issuer := range liable {
		record, _, err := issuers.Get(c.View, issuer.key())
		if err != nil {
			return err
		}
		record.Blames = slices.DeleteFunc(record.Blames, func(b blame) bool { return b.cost(c.View) == 0 })
		if i := record.blameFor(holder); i >= 0 {
			record.Blames[i].Convictions++
		} else {
			record.Blames = latest(append(record.Blames, blame{Holder: holder, At: c.Block.Time, Convictions: 1}), c.Params.IssuerMaxBlames)
		}
		issuers.Put(c, record, issuer.key())
	}
	h.Blamed = latest(append(h.Blamed, liable), c.Params.AnchorsPerHolder)
	holdings.Put(c, h, holder[:])
	return nil
}

func (h holding) liable(v *rule.View) (liable []Issuer, err error) {
	s := &scale{view: v}
	for _, a := range slices.Concat(h.Anchors, h.Past) {
		if a.Withdrawn != 0 && v.Block.Time >= a.Withdrawn+days(v.Params, v.Params.IssuerLiabilityDays) {
			continue
		}
		e, err := s.weigh(a)
		if err != nil {
			return nil, err
		}
		if e.Weight > 0 && !slices.Contains(liable, a.Issuer) {
			liable = append(liable, a.Issuer)
		}
	}
	return liable, nil
}

// Unblame takes back the latest Blame for a holder, whatever it has anchored since.
func Unblame(c *rule.Change, holder identity.Account) error {
	h, _, err := holdings.Get(c.View, holder[:])
	if err != nil || len(h.Blamed) == 0 {
		return err
	}
	last := len(h.Blamed) - 1
	for _, issuer := range h.Blamed[last] {
		record, _, err := issuers.Get(c.View, issuer.key())
		if err != nil {
			return err
		}
		i := record.blameFor(holder)
		if i < 0 {
			continue
		}
		if record.Blames[i].Convictions--; record.Blames[i].Convictions == 0 {
			record.Blames = slices.Delete(record.Blames, i, i+1)
		}
		issuers.Put(c, record, issuer.key())
	}
	h.Blamed = h.Blamed[:last]
	holdings.Put(c, h, holder[:])
	return nil
}
