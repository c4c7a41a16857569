package jury

import (
	"bytes"
	"cmp"
	"crypto/sha256"
	"slices"

	"github.com/repute-net/repute/chain/event"
	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/chain/refusal"
	"github.com/repute-net/repute/reputation/lottery"
	"github.com/repute-net/repute/reputation/rule"
	"github.com/repute-net/repute/reputation/trust"
)

type ticketBody struct {
	Case  event.ID    `json:"case"`
	Proof rule.Base64 `json:"proof"`
	Round int         `json:"round"`
}

// TicketDraft enters an identity in a case's draw, or returns the refusal that
// its ticket would meet now. After TicketTooEarly, a later try may pass.
func TicketDraft(v *rule.View, id event.ID, a identity.Account, key Key) (event.Draft, error) {
	k, err := Get(v, id)
	if err != nil {
		return event.Draft{}, err
	}
	proof := key.Prove(k.lot(a))
	if _, _, err := admit(v, k.ref(), a, proof); err != nil {
		return event.Draft{}, err
	}
	return rule.Draft(TypeTicket, identity.PublicKey{}, ticketBody{Case: id, Proof: proof.Bytes(), Round: k.Number()}), nil
}

// lot is what an identity's ticket is the VRF output of.
func (k *Case) lot(a identity.Account) []byte { return slices.Concat(k.Round().Seed[:], a[:]) }

func prepareTicket(e *event.Event) (rule.Rule, error) {
	body, err := event.DecodeBody[ticketBody](e)
	if err != nil {
		return nil, err
	}
	proof, err := lottery.ParseProof(body.Proof)
	if err != nil {
		return nil, err
	}
	return func(c *rule.Change, from *rule.Holder) error {
		k, ticket, err := admit(c.View, ref{body.Case, body.Round}, from.Account, proof)
		if err != nil {
			return err
		}
		r := k.Round()
		r.Seats = slices.Insert(r.Seats, r.rank(ticket), Seat{Juror: from.Account, Ticket: ticket})
		r.Seats = r.Seats[:min(int64(len(r.Seats)), r.Size)]
		return k.acted(c)
	}, nil
}

// admit returns a ticket that would take a seat.
func admit(v *rule.View, at ref, a identity.Account, proof lottery.Proof) (k *Case, ticket rule.Hex32, err error) {
	if k, err = at.in(v, Drawing); err != nil {
		return nil, ticket, err
	}
	raw, err := k.entrant(v, a)
	if err != nil {
		return nil, ticket, err
	}
	ticket, valid, err := proof.Ticket(raw, k.lot(a))
	if err != nil {
		return nil, ticket, err
	}
	if !valid {
		return nil, ticket, refusal.New(BadTicket, "the proof is not by the juror key of %s for this draw", a.Words())
	}
	if r := k.Round(); int64(r.rank(ticket)) >= r.Size {
		return nil, ticket, refusal.New(LosingTicket, "%d lower tickets have the seats", r.Size)
	}
	if !k.called(v, ticket) {
		return nil, ticket, refusal.New(TicketTooEarly, "the draw takes only lower tickets so far; try again later in it")
	}
	return k, ticket, nil
}

func (r *Round) rank(ticket rule.Hex32) int {
	i, _ := slices.BinarySearchFunc(r.Seats, ticket, func(s Seat, t rule.Hex32) int { return bytes.Compare(s.Ticket[:], t[:]) })
	return i
}

func (k *Case) called(v *rule.View, ticket rule.Hex32) bool {
	r, p := k.Round(), v.Params
	return lottery.Call{
		Volunteers: r.Volunteers, Wanted: r.Size * p.JuryOversample, Doublings: p.JuryDoublings,
		Until: k.Until, Window: p.JuryDrawSeconds * second,
	}.Takes(ticket, v.Block.Time)
}

// fill gives the empty seats to founders in an order that the seed fixes. Those
// who gave the appealed verdict come late, and the parties' neighbours last.
func (k *Case) fill(v *rule.View) error {
	r := k.Round()
	empty := int(r.Size) - len(r.Seats)
	if empty == 0 {
		return nil
	}
	circle, _, err := circles.Get(v, k.ID[:])
	if err != nil {
		return err
	}
	founders, err := trust.Founders(v)
	if err != nil {
		return err
	}
	type reserve struct {
		founder identity.Account
		order   []byte
	}
	var reserves []reserve
	for _, a := range founders {
		h, holderErr := v.Holder(a)
		near, err := k.near(v, circle, a)
		if err = cmp.Or(holderErr, err); err != nil {
			return err
		}
		if h.Revoked || r.Seat(a) != nil || slices.Contains(k.parties(), a) {
			continue
		}
		lot := sha256.Sum256(k.lot(a))
		reserves = append(reserves, reserve{a, append([]byte{late(near), late(k.satBefore(a))}, lot[:]...)})
	}
	slices.SortFunc(reserves, func(a, b reserve) int { return bytes.Compare(a.order, b.order) })
	for _, next := range reserves[:min(empty, len(reserves))] {
		r.Seats = append(r.Seats, Seat{Juror: next.founder, Filled: true})
	}
	return nil
}

func late(is bool) byte {
	if is {
		return 1
	}
	return 0
}
