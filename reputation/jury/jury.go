// Package jury holds the rules by which a report or an appeal is heard: jurors
// are drawn by VRF, commit to their votes and reveal them, and the verdict
// leaves a mark that lowers a score, or ends a revocation.
package jury

import (
	"github.com/repute-net/repute/chain/event"
	"github.com/repute-net/repute/chain/params"
	"github.com/repute-net/repute/chain/refusal"
	"github.com/repute-net/repute/reputation/rule"
)

// The types of event.
const (
	TypeReport event.Type = "report"
	TypeAppeal event.Type = "appeal"
	TypeKey    event.Type = "juror_key"
	TypeTicket event.Type = "jury_ticket"
	TypeCommit event.Type = "jury_commit"
	TypeReveal event.Type = "jury_reveal"
)

// The codes with which these rules refuse an event.
const (
	Underpriced    refusal.Code = "underpriced"
	SelfReport     refusal.Code = "self_report"
	NoStanding     refusal.Code = "no_standing"
	TooManyCases   refusal.Code = "too_many_cases"
	NoSuchCase     refusal.Code = "no_such_case"
	WrongStage     refusal.Code = "wrong_stage"
	NotEligible    refusal.Code = "not_eligible"
	NoJurorKey     refusal.Code = "no_juror_key"
	BadTicket      refusal.Code = "bad_ticket"
	TicketTooEarly refusal.Code = "ticket_too_early"
	LosingTicket   refusal.Code = "losing_ticket"
	NotSeated      refusal.Code = "not_seated"
	AlreadyActed   refusal.Code = "already_acted"
	BadReveal      refusal.Code = "bad_reveal"
	CannotAppeal   refusal.Code = "cannot_appeal"
)

// Feature is what this package adds to the state machine.
var Feature = rule.Feature{
	Kinds: []rule.Kind{
		{Type: TypeReport, Code: 82, To: rule.Required, Ctx: rule.Required, Payload: rule.Optional, Signer: rule.ActiveKey, Mature: true, Prepare: founded(prepareReport)},
		{Type: TypeAppeal, Code: 83, Payload: rule.Optional, Signer: rule.Anyone, Prepare: founded(prepareAppeal)},
		{Type: TypeKey, Code: 84, Signer: rule.ActiveKey, Mature: true, Prepare: founded(prepareKey)},
		{Type: TypeTicket, Code: 85, Signer: rule.ActiveKey, Prepare: founded(prepareTicket)},
		{Type: TypeCommit, Code: 86, Signer: rule.ActiveKey, Prepare: founded(prepareCommit)},
		{Type: TypeReveal, Code: 87, Signer: rule.ActiveKey, Prepare: founded(prepareReveal)},
	},
	Upkeep: sweep,
}

func founded(next func(*event.Event) (rule.Rule, error)) func(*params.Genesis, *event.Event) (rule.Rule, error) {
	return func(g *params.Genesis, e *event.Event) (rule.Rule, error) {
		if len(g.Founders) == 0 {
			return nil, refusal.New(rule.NoRootOfTrust, "this network has no founders, and so no juries; join one that has")
		}
		return next(e)
	}
}
