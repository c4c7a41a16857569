package juror

import (
	"cmp"
	"context"

	"github.com/repute-net/repute/chain/event"
	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/chain/refusal"
	"github.com/repute-net/repute/reputation/jury"
	"github.com/repute-net/repute/reputation/rule"
)

// Draw says whether the node enters draws.
type Draw string

// The answers.
const (
	InDraw      Draw = "in"
	Enrolling   Draw = "enrolling" // its key is on its way to a block
	OptedOut    Draw = "out"
	Unqualified Draw = "unqualified"
	// Elsewhere leaves the draw to another of the identity's nodes, or two would
	// replace each other's keys without end.
	Elsewhere Draw = "elsewhere"
)

// qualified refuses an identity that no context's draw would take.
func qualified(v *rule.View, self *rule.Holder) (obstacle error) {
	if err := cmp.Or(self.Permit(rule.ActiveKey), v.RequireMature(self)); err != nil {
		return err
	}
	for _, in := range rule.Contexts {
		err := jury.Qualified(v, self.Account, in)
		if refusal.CodeOf(err) == "" {
			return err
		}
		obstacle = cmp.Or(obstacle, err)
	}
	return obstacle
}

// draw returns where the node stands, and why in words.
func (j *Juror) draw(v *rule.View, self *rule.Holder) (Draw, string, error) {
	wished, err := j.records.wish()
	if err != nil || wished == optsOut {
		return OptedOut, "this node stays out of draws; `repute jury join` enters them again", err
	}
	if err := qualified(v, self); err != nil {
		return Unqualified, err.Error(), refusal.Fault(err)
	}
	key, keyErr := j.records.key()
	published, found, err := jury.KeyOf(v, self.Account)
	switch err = cmp.Or(keyErr, err); {
	case err != nil:
		return "", "", err
	case found && published.Key == key.Public():
		return InDraw, "this node enters the draw of each new case; `repute jury leave` opts out", nil
	case found:
		return Elsewhere, "the identity's juror key is not this node's; `repute jury join` moves the duty here", nil
	case wished == unsaid && self.Role != rule.Main:
		return Elsewhere, "the node with the main key enters draws; `repute jury join` moves the duty here", nil
	}
	return Enrolling, "this node is publishing its juror key, and enters the draws of cases that open after that", nil
}

// Leave keeps the node out of later draws. The seats that it holds stay.
func (j *Juror) Leave() error { return j.records.setWish(optsOut) }

// Join has the node enter draws whenever its identity qualifies, in place of
// any other node of that identity.
func (j *Juror) Join(ctx context.Context) error {
	if err := j.records.setWish(optsIn); err != nil {
		return err
	}
	var stands Draw
	err := j.node.Pending(func(v *rule.View) error {
		self, err := j.self(v)
		if err == nil {
			stands, _, err = j.draw(v, self)
		}
		return err
	})
	if err != nil || stands != Elsewhere && stands != Enrolling {
		return refusal.Fault(err)
	}
	if err = j.enrol(ctx); refusal.CodeOf(err) == jury.AlreadyActed {
		return nil
	}
	return err
}

func (j *Juror) enrol(ctx context.Context) error {
	key, err := j.records.key()
	if err != nil {
		return err
	}
	if _, err = j.node.Act(ctx, jury.KeyDraft(key)); err == nil {
		j.config.Log.Info("this identity may now be drawn for juries; `repute jury leave` opts out")
	}
	return err
}

// enter sends a ticket, or returns the refusal that it would meet.
func (j *Juror) enter(ctx context.Context, k *jury.Case, own identity.Account) error {
	key, err := j.records.key()
	if err != nil {
		return err
	}
	var ticket event.Draft
	if err := j.node.Pending(func(v *rule.View) (err error) {
		ticket, err = jury.TicketDraft(v, k.ID, own, key)
		return err
	}); err != nil {
		return err
	}
	_, err = j.node.Act(ctx, ticket)
	return err
}
