package committee

import (
	"bytes"
	"cmp"
	"slices"

	"github.com/repute-net/repute/chain/event"
	"github.com/repute-net/repute/chain/finality"
	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/chain/params"
	"github.com/repute-net/repute/chain/refusal"
	"github.com/repute-net/repute/reputation/lottery"
	"github.com/repute-net/repute/reputation/rule"
	"github.com/repute-net/repute/reputation/trust"
)

// Draw is an open draw. Tickets are the lowest so far, in order.
type Draw struct {
	Seed       rule.Hex32 `cbor:"1,keyasint"`
	Height     uint64     `cbor:"2,keyasint"`
	Volunteers int64      `cbor:"3,keyasint,omitzero"`
	Tickets    []Ticket   `cbor:"4,keyasint,omitempty"`
}

// Ticket is an operator's place in a draw.
type Ticket struct {
	Account identity.Account `cbor:"1,keyasint"`
	Number  rule.Hex32       `cbor:"2,keyasint"`
}

func (d *Draw) lot(a identity.Account) []byte { return slices.Concat(d.Seed[:], a[:]) }

func (d *Draw) holds(a identity.Account) bool {
	return slices.ContainsFunc(d.Tickets, func(t Ticket) bool { return t.Account == a })
}

// Qualified refuses an identity whose ticket no draw would take now.
func Qualified(v *rule.View, h *rule.Holder) error {
	table, err := v.Table()
	if err = cmp.Or(err, MayVolunteer(v, h), witness(v, h)); err != nil {
		return err
	}
	const point = rule.One / 100
	if score, least := table.Score(h.Account, rule.General).Value, v.Params.CommitteeMinScore; score < least {
		return refusal.New(NotEligible, "%s scores %d, and a drawn seat needs %d; `repute score` says what would raise it", h, score/point, (least+point-1)/point)
	}
	return nil
}

func witness(v *rule.View, h *rule.Holder) error {
	may, err := trust.Has(v, h.Account, trust.Witness)
	if err == nil && !may {
		return refusal.New(NotEligible, "%s has too little trust to witness, which a member must; be rated or certified by trusted identities", h)
	}
	return err
}

type ticketBody struct {
	Proof rule.Base64 `json:"proof"`
}

// TicketDraft enters the open draw, or returns the refusal that the ticket
// would meet now. After TicketTooEarly, a later try may pass.
func TicketDraft(v *rule.View, h *rule.Holder, key *finality.SecretKey) (event.Draft, error) {
	t, err := drawing(v)
	if err != nil {
		return event.Draft{}, err
	}
	if t.Draw.holds(h.Account) {
		return event.Draft{}, entered(h)
	}
	proof := lotteryKey(key).Prove(t.Draw.lot(h.Account))
	return rule.Draft(TypeTicket, identity.PublicKey{}, ticketBody{proof.Bytes()}), t.enter(v, h, proof)
}

func entered(h *rule.Holder) error {
	return refusal.New(AlreadyActed, "%s has sent its ticket already", h)
}

func drawing(v *rule.View) (Term, error) {
	t, err := TermOf(v)
	if err == nil && t.Draw == nil {
		err = refusal.New(NoDraw, "no draw is open; the next opens in %d s", rule.Seconds(max(t.Until-v.Block.Time, 0)))
	}
	return t, err
}

func prepareTicket(_ *params.Genesis, e *event.Event) (rule.Rule, error) {
	body, err := event.DecodeBody[ticketBody](e)
	if err != nil {
		return nil, err
	}
	proof, err := lottery.ParseProof(body.Proof)
	if err != nil {
		return nil, err
	}
	return func(c *rule.Change, from *rule.Holder) error {
		t, err := drawing(c.View)
		if err != nil {
			return err
		}
		if err := t.enter(c.View, from, proof); err != nil {
			return err
		}
		terms.Put(c, t)
		return nil
	}, nil
}

// enter adds a ticket that would take a seat to the open draw.
func (t *Term) enter(v *rule.View, h *rule.Holder, proof lottery.Proof) error {
	d, p := t.Draw, v.Params
	e, found, err := EnrolmentOf(v, h.Account)
	switch {
	case err != nil:
	case !found || e.Left || e.Height >= d.Height:
		err = refusal.New(NoKey, "%s has no committee key from before this draw opened; a key counts for later draws", h)
	case d.holds(h.Account):
		err = entered(h)
	default:
		err = Qualified(v, h)
	}
	if err != nil {
		return err
	}
	number, valid, err := proof.Ticket(e.VRF, d.lot(h.Account))
	if err != nil {
		return err
	}
	rank, _ := slices.BinarySearchFunc(d.Tickets, number, func(t Ticket, n rule.Hex32) int { return bytes.Compare(t.Number[:], n[:]) })
	call := lottery.Call{
		Volunteers: d.Volunteers, Wanted: p.CommitteeSeats * p.CommitteeOversample, Doublings: p.CommitteeDoublings,
		Until: t.Until, Window: p.CommitteeDrawSeconds * second,
	}
	switch {
	case !valid:
		return refusal.New(BadTicket, "the proof is not by the VRF key of %s for this draw", h)
	case int64(rank) >= p.CommitteeSeats:
		return refusal.New(LosingTicket, "%d lower tickets have the seats", p.CommitteeSeats)
	case !call.Takes(number, v.Block.Time):
		return refusal.New(TicketTooEarly, "the draw takes only lower tickets so far; try again later in it")
	}
	d.Tickets = slices.Insert(d.Tickets, rank, Ticket{h.Account, number})
	d.Tickets = d.Tickets[:min(int64(len(d.Tickets)), p.CommitteeSeats)]
	return nil
}
