// Package committee holds the rules that name who signs checkpoints: operators
// publish BLS keys, a monthly draw by VRF fills the seats, and a proof of
// conflicting votes costs a member its seat and its reputation.
package committee

import (
	"github.com/repute-net/repute/chain/event"
	"github.com/repute-net/repute/chain/params"
	"github.com/repute-net/repute/chain/refusal"
	"github.com/repute-net/repute/reputation/rule"
)

// The types of event.
const (
	TypeKey      event.Type = "committee_key"
	TypeLeave    event.Type = "committee_leave"
	TypeTicket   event.Type = "committee_ticket"
	TypeEvidence event.Type = "committee_evidence"
)

// The codes with which these rules refuse an event.
const (
	BadKey          refusal.Code = "bad_committee_key"
	NoKey           refusal.Code = "no_committee_key"
	NotEligible     refusal.Code = "not_eligible"
	Barred          refusal.Code = "barred"
	AlreadyActed    refusal.Code = "already_acted"
	NoDraw          refusal.Code = "no_draw"
	BadTicket       refusal.Code = "bad_ticket"
	TicketTooEarly  refusal.Code = "ticket_too_early"
	LosingTicket    refusal.Code = "losing_ticket"
	NoSuchCommittee refusal.Code = "no_such_committee"
	BadEvidence     refusal.Code = "bad_evidence"
)

// Feature is what this package adds to the state machine.
var Feature = rule.Feature{
	Kinds: []rule.Kind{
		{Type: TypeKey, Code: 100, Signer: rule.ActiveKey, Mature: true, Prepare: founded(prepareKey)},
		{Type: TypeLeave, Code: 101, Signer: rule.ActiveKey, Prepare: founded(prepareLeave)},
		{Type: TypeTicket, Code: 102, Signer: rule.ActiveKey, Prepare: founded(prepareTicket)},
		{Type: TypeEvidence, Code: 103, Signer: rule.Anyone, Prepare: founded(prepareEvidence)},
	},
	Genesis: seatFounders,
	Upkeep:  upkeep,
}

var errNoCommittee = refusal.New(rule.NoRootOfTrust, "this network has no founders, and so no committee and no finality; join one that has")

type preparer = func(*params.Genesis, *event.Event) (rule.Rule, error)

func founded(next preparer) preparer {
	return func(g *params.Genesis, e *event.Event) (rule.Rule, error) {
		if len(g.Founders) == 0 {
			return nil, errNoCommittee
		}
		return next(g, e)
	}
}
