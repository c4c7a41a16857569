package jury

import (
	"crypto/sha256"
	"fmt"
	"slices"

	"github.com/repute-net/repute/chain/event"
	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/chain/refusal"
	"github.com/repute-net/repute/reputation/rule"
)

// Ballot is a juror's vote in one round. Salt must be random, and kept secret
// until the ballot is revealed.
type Ballot struct {
	Case  event.ID
	Round int
	Juror identity.Account
	Vote
	Salt rule.Hex32
}

// Commitment binds the juror, case and round, so that a copy of it is of no use.
func (b Ballot) Commitment() rule.Hex32 {
	return sha256.Sum256(fmt.Appendf(nil, "repute-jury-vote\n%s\n%d\n%x\n%s\n%d\n%x", b.Case, b.Round, b.Juror[:], b.Outcome, b.Severity, b.Salt[:]))
}

type commitBody struct {
	Case       event.ID   `json:"case"`
	Commitment rule.Hex32 `json:"commitment"`
	Round      int        `json:"round"`
}

type revealBody struct {
	Case     event.ID   `json:"case"`
	Outcome  Outcome    `json:"outcome"`
	Round    int        `json:"round"`
	Salt     rule.Hex32 `json:"salt"`
	Severity int64      `json:"severity"`
}

// CommitDraft seals the ballot. Ask Case.CheckVote first: a vote that it
// refuses can be sealed, but never revealed.
func (b Ballot) CommitDraft() event.Draft {
	return rule.Draft(TypeCommit, identity.PublicKey{}, commitBody{b.Case, b.Commitment(), b.Round})
}

// RevealDraft opens the ballot.
func (b Ballot) RevealDraft() event.Draft {
	return rule.Draft(TypeReveal, identity.PublicKey{}, revealBody{b.Case, b.Outcome, b.Round, b.Salt, b.Severity})
}

// CheckVote refuses a vote that makes no sense in the case.
func (k *Case) CheckVote(vote Vote) error {
	switch {
	case !slices.Contains(k.Choices(), vote.Outcome):
		return refusal.New(BadReveal, "%.40q is not a vote in this case; the choices are %s", vote.Outcome, k.Choices())
	case vote.Outcome == Guilty && (vote.Severity < 1 || vote.Severity > MaxSeverity):
		return refusal.New(BadReveal, "a vote of guilty needs a severity from 1 to %d", MaxSeverity)
	case vote.Outcome != Guilty && vote.Severity != 0:
		return refusal.New(BadReveal, "only a vote of guilty has a severity")
	}
	return nil
}

func (r ref) seat(v *rule.View, stage Stage, juror *rule.Holder) (*Case, *Seat, error) {
	k, err := r.in(v, stage)
	if err != nil {
		return nil, nil, err
	}
	seat := k.Round().Seat(juror.Account)
	if seat == nil {
		return nil, nil, refusal.New(NotSeated, "%s is not on the jury of case %s", juror, k.ID)
	}
	return k, seat, nil
}

func prepareCommit(e *event.Event) (rule.Rule, error) {
	body, err := event.DecodeBody[commitBody](e)
	if err != nil {
		return nil, err
	}
	if body.Commitment == (rule.Hex32{}) {
		return nil, refusal.New(event.Malformed, "a sealed vote needs a commitment")
	}
	return func(c *rule.Change, from *rule.Holder) error {
		k, seat, err := ref{body.Case, body.Round}.seat(c.View, Committing, from)
		if err != nil {
			return err
		}
		if seat.Committed() {
			return refusal.New(AlreadyActed, "%s has voted already, and a vote can't be changed", from)
		}
		seat.Commitment = body.Commitment
		return k.acted(c)
	}, nil
}

func prepareReveal(e *event.Event) (rule.Rule, error) {
	body, err := event.DecodeBody[revealBody](e)
	if err != nil {
		return nil, err
	}
	return func(c *rule.Change, from *rule.Holder) error {
		k, seat, err := ref{body.Case, body.Round}.seat(c.View, Revealing, from)
		b := Ballot{Case: body.Case, Round: body.Round, Juror: from.Account, Vote: Vote{body.Outcome, body.Severity}, Salt: body.Salt}
		switch {
		case err != nil:
			return err
		case seat.revealed():
			return refusal.New(AlreadyActed, "%s has revealed its vote already", from)
		case b.Commitment() != seat.Commitment:
			return refusal.New(BadReveal, "this is not a vote that %s sealed in this round", from)
		}
		if err := k.CheckVote(b.Vote); err != nil {
			return err
		}
		seat.Vote = b.Vote
		return k.acted(c)
	}, nil
}
