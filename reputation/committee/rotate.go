package committee

import (
	"bytes"
	"cmp"
	"crypto/sha256"
	"fmt"
	"slices"

	"github.com/repute-net/repute/chain/finality"
	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/chain/params"
	"github.com/repute-net/repute/reputation/rule"
	"github.com/repute-net/repute/reputation/trust"
)

func seatFounders(c *rule.Change, g *params.Genesis) error {
	if len(g.Founders) == 0 {
		return nil
	}
	first := finality.Founders(g)
	hash := first.Hash()
	rosters.Put(c, roster{Committee: first}, hash[:])
	terms.Put(c, Term{Named: hash, First: hash, Until: nextDraw(c.View)})
	return nil
}

// nextDraw leaves time for the draw within a term that begins now.
func nextDraw(v *rule.View) int64 {
	p := v.Params
	return v.Block.Time + max(p.CommitteeTermDays*p.DaySeconds-p.CommitteeDrawSeconds, 0)*second
}

func upkeep(c *rule.Change) error {
	t, found, err := terms.Get(c.View)
	if err != nil || !found {
		return err
	}
	if err := expiries.Drain(c, c.Params.CommitteeSweep, func(_ int64, hash []byte) error {
		rosters.Delete(c, hash)
		return nil
	}); err != nil || c.Block.Time < t.Until {
		return err
	}
	switch {
	case t.Draw == nil:
		seed := sha256.Sum256(fmt.Appendf(nil, "repute-committee-seed\n%x", c.Block.Parent[:]))
		t.Draw = &Draw{Seed: seed, Height: c.Block.Height, Volunteers: t.Volunteers}
		t.Until = c.Block.Time + c.Params.CommitteeDrawSeconds*second
	case c.Block.Height <= t.Draw.Height+uint64(c.Params.CommitteeDrawBlocks):
		return nil // a stalled chain takes nobody's turn away
	default:
		err = t.rotate(c)
		t.Draw, t.Until = nil, nextDraw(c.View)
	}
	terms.Put(c, t)
	return err
}

// rotate names the draw's committee, unless it is the same or too small.
func (t *Term) rotate(c *rule.Change) error {
	old, oldErr := listed(c.View, t.Named)
	seats, err := t.Draw.seats(c.View)
	if err = cmp.Or(oldErr, err); err != nil {
		return err
	}
	sitting := slices.SortedFunc(slices.Values(old.Committee.Seats), byAccount)
	slices.SortFunc(seats, byAccount)
	if slices.Equal(seats, sitting) || !enough(c.Params, sitting, finality.Committee{Seats: seats}) {
		return nil
	}
	return t.name(c, old, seats)
}

func byAccount(a, b finality.Seat) int { return bytes.Compare(a.Account[:], b.Account[:]) }

// enough keeps a thin draw, or a miner who leaves out tickets, from handing
// finality to a few. A small committee may grow, or change keys, but drop nobody.
func enough(p *params.Params, sitting []finality.Seat, next finality.Committee) bool {
	if size := int64(len(next.Seats)); size >= min(p.CommitteeMinSeats, p.CommitteeSeats) {
		return 2*size > min(int64(len(sitting)), p.CommitteeSeats)
	}
	return !slices.ContainsFunc(sitting, func(s finality.Seat) bool {
		_, stays := next.SeatOf(s.Account)
		return !stays
	})
}

// seats gives the tickets theirs, and the rest to founders in an order that the seed fixes.
func (d *Draw) seats(v *rule.View) (seats []finality.Seat, err error) {
	founders, err := trust.Founders(v)
	if err != nil {
		return nil, err
	}
	var reserves []Ticket
	for _, a := range slices.DeleteFunc(founders, d.holds) {
		reserves = append(reserves, Ticket{a, sha256.Sum256(d.lot(a))})
	}
	slices.SortFunc(reserves, func(a, b Ticket) int { return bytes.Compare(a.Number[:], b.Number[:]) })
	for _, ticket := range slices.Concat(d.Tickets, reserves) {
		if int64(len(seats)) == v.Params.CommitteeSeats {
			break
		}
		key, err := servingKey(v, ticket.Account)
		if err != nil {
			return nil, err
		}
		if !key.IsZero() {
			seats = append(seats, finality.Seat{Account: ticket.Account, Key: key})
		}
	}
	return seats, nil
}

// servingKey returns no key for an identity that left, is barred or is revoked.
func servingKey(v *rule.View, a identity.Account) (finality.PublicKey, error) {
	e, _, enrolmentErr := EnrolmentOf(v, a)
	h, err := v.Holder(a)
	if err = cmp.Or(enrolmentErr, err); err != nil || e.Left || h.Revoked {
		return finality.PublicKey{}, err
	}
	return e.Key, nil
}

// name replaces the named committee, and keeps the old one for evidence.
func (t *Term) name(c *rule.Change, old roster, seats []finality.Seat) error {
	past := t.Named
	old.ClosesAt = c.Block.Time + c.Params.EquivocationDays*c.Params.DaySeconds*second
	rosters.Put(c, old, past[:])
	next := finality.Committee{Number: old.Committee.Number + 1, Seats: seats}
	t.Named, t.Since = next.Hash(), c.Block.Height
	rosters.Put(c, roster{Committee: next}, t.Named[:])
	if past == t.First {
		return nil // bindings are checked against it for ever
	}
	return expiries.Add(c, old.ClosesAt, past[:])
}
