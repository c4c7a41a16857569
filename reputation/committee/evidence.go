package committee

import (
	"cmp"
	"slices"

	"github.com/repute-net/repute/chain/event"
	"github.com/repute-net/repute/chain/finality"
	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/chain/params"
	"github.com/repute-net/repute/chain/refusal"
	"github.com/repute-net/repute/reputation/jury"
	"github.com/repute-net/repute/reputation/rule"
)

type evidenceBody struct {
	Evidence finality.Evidence `json:"evidence"`
}

// EvidenceDraft files a proof of conflicting votes. Any key may sign it. The
// rules refuse it with AlreadyActed if it convicts nobody new.
func EvidenceDraft(e finality.Evidence) event.Draft {
	return rule.Draft(TypeEvidence, identity.PublicKey{}, evidenceBody{e})
}

func prepareEvidence(g *params.Genesis, e *event.Event) (rule.Rule, error) {
	body, err := event.DecodeBody[evidenceBody](e)
	if err != nil {
		return nil, err
	}
	proof := body.Evidence
	if proof.Offence() == "" || len(proof.Seats()) == 0 {
		return nil, refusal.New(BadEvidence, "no seat signed a double vote or a surround vote here")
	}
	return func(c *rule.Change, _ *rule.Holder) error {
		guilty, err := unpunished(c.View, g.ID(), proof)
		if err != nil {
			return err
		}
		t, err := TermOf(c.View)
		for _, a := range guilty {
			if err == nil {
				err = t.punish(c, a, proof.Committee(), e.ID())
			}
		}
		if err == nil {
			err = t.unseat(c)
		}
		terms.Put(c, t)
		return err
	}, nil
}

// unpunished returns whom a proof convicts for the first time in its committee.
func unpunished(v *rule.View, network params.ID, proof finality.Evidence) (guilty []identity.Account, err error) {
	hash := proof.Committee()
	r, found, err := rosters.Get(v, hash[:])
	if err != nil {
		return nil, err
	}
	if !found || r.ClosesAt != 0 && v.Block.Time >= r.ClosesAt {
		return nil, refusal.New(NoSuchCommittee, "the votes are not of this chain's committee, nor of one from the last %d days", v.Params.EquivocationDays)
	}
	for _, seat := range proof.Seats() {
		if seat >= len(r.Committee.Seats) {
			return nil, refusal.New(BadEvidence, "committee %d has no seat %d", r.Committee.Number, seat)
		}
		a := r.Committee.Seats[seat].Account
		if _, known, err := offences.Get(v, a[:], hash[:]); err != nil {
			return nil, err
		} else if !known {
			guilty = append(guilty, a)
		}
	}
	if len(guilty) == 0 {
		return nil, refusal.New(AlreadyActed, "those members are convicted already for their votes in committee %d", r.Committee.Number)
	}
	if _, err := proof.Verify(network, r.Committee); err != nil {
		return nil, refusal.New(BadEvidence, "the evidence proves nothing: %v", err)
	}
	return guilty, nil
}

func (t *Term) punish(c *rule.Change, a identity.Account, committee [32]byte, filed event.ID) error {
	offences.Put(c, true, a[:], committee[:])
	if err := jury.Brand(c, a, jury.Mark{Case: filed, At: c.Block.Time, Severity: c.Params.EquivocationSeverity, Kind: jury.Equivocation}); err != nil {
		return err
	}
	if t.Draw != nil {
		t.Draw.Tickets = slices.DeleteFunc(t.Draw.Tickets, func(ticket Ticket) bool { return ticket.Account == a })
	}
	_, withdrawErr := t.withdraw(c, a)
	_, err := c.Adjust(a, -c.Params.EquivocationCost, 0)
	return cmp.Or(withdrawErr, err)
}

// unseat names the committee without its barred members, if anyone is left.
// Committee 0 loses its keyless seats with them, and so waits until a quorum has
// keys: otherwise the first founders to publish could inherit it alone.
func (t *Term) unseat(c *rule.Change) error {
	old, err := listed(c.View, t.Named)
	if err != nil {
		return err
	}
	keyed := slices.DeleteFunc(slices.Clone(old.Committee.Seats), func(s finality.Seat) bool { return s.Key.IsZero() })
	var honest []finality.Seat
	for _, seat := range keyed {
		if convicted, err := barred(c.View, seat.Account); err != nil {
			return err
		} else if !convicted {
			honest = append(honest, seat)
		}
	}
	if len(keyed) < old.Committee.Quorum() || len(honest) == len(keyed) || len(honest) == 0 {
		return nil
	}
	return t.name(c, old, honest)
}
