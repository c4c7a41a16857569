package juror

import (
	"github.com/repute-net/repute/chain/event"
	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/chain/refusal"
	"github.com/repute-net/repute/reputation/jury"
	"github.com/repute-net/repute/reputation/rule"
	"github.com/repute-net/repute/reputation/trust"
)

// maxTasks bounds the votes and appeals in a Status, and the sealed votes too.
const maxTasks = 100

// Step is what a case needs of the node's owner.
type Step string

// The steps.
const (
	MustVote        Step = "vote"
	Sealed          Step = "sealed"           // the node does the rest
	SealedElsewhere Step = "sealed_elsewhere" // another node must reveal
	MayAppeal       Step = "appeal"
)

// Task is the identity's part in one case.
type Task struct {
	Step Step
	Case *jury.Case
	// Vote is set if the step is Sealed.
	Vote jury.Vote
}

// Status is all that juries ask of the node's owner.
type Status struct {
	Draw Draw
	// Why puts Draw in words.
	Why string
	// Revoked is set for a revocation that a jury could undo.
	Revoked bool
	Tasks   []Task
}

// Status reads a confirmed state. It refuses only a network without founders.
func (j *Juror) Status(v *rule.View) (s Status, err error) {
	if err := trust.RequireRoot(v); err != nil {
		return s, err
	}
	self, err := j.self(v)
	if refusal.CodeOf(err) != "" {
		return Status{Draw: Unqualified, Why: "this node's key is not registered"}, nil
	} else if err != nil {
		return s, err
	}
	s.Revoked = self.Revoked && !self.Retired
	if s.Draw, s.Why, err = j.draw(v, self); err != nil {
		return s, err
	}
	s.Tasks, err = j.tasks(v, self.Account)
	return s, err
}

func (j *Juror) tasks(v *rule.View, own identity.Account) (tasks []Task, err error) {
	duties, err := jury.Duties(v, own, maxTasks)
	if err != nil {
		return nil, err
	}
	var seats []*jury.Case
	for _, d := range duties {
		switch d.Task {
		case jury.MayAppeal:
			tasks = append(tasks, Task{Step: MayAppeal, Case: d.Case})
		case jury.Commit, jury.Reveal:
			seats = append(seats, d.Case)
		}
	}
	// A vote that waits for the other jurors' is no duty, but the node must stay up for it.
	open, _, err := jury.List(v, jury.Filter{Involving: &own, Open: true}, event.ID{}, maxTasks)
	if err != nil {
		return nil, err
	}
	for _, k := range open {
		if seat := k.Round().Seat(own); k.Stage == jury.Committing && seat != nil && seat.Committed() {
			seats = append(seats, k)
		}
	}
	for _, k := range seats {
		switch b, known, err := j.records.ballot(k, own); {
		case err != nil:
			return nil, err
		case known:
			tasks = append(tasks, Task{Step: Sealed, Case: k, Vote: b.Vote})
		case k.Round().Seat(own).Committed():
			tasks = append(tasks, Task{Step: SealedElsewhere, Case: k})
		default:
			tasks = append(tasks, Task{Step: MustVote, Case: k})
		}
	}
	return tasks, nil
}
