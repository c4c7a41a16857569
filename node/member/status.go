package member

import (
	"cmp"
	"slices"

	"github.com/repute-net/repute/chain/finality"
	"github.com/repute-net/repute/chain/refusal"
	"github.com/repute-net/repute/reputation/committee"
	"github.com/repute-net/repute/reputation/rule"
)

// Standing says whether the node enters draws.
type Standing string

// The standings.
const (
	InDraw      Standing = "in"
	Enrolling   Standing = "enrolling" // its key is on its way to a block
	Out         Standing = "out"
	Unqualified Standing = "unqualified"
	// Elsewhere leaves the duty to another of the identity's nodes, or two would
	// replace each other's keys without end.
	Elsewhere Standing = "elsewhere"
)

// Status is the node's part in the committee.
type Status struct {
	Standing Standing
	// Why puts Standing in words.
	Why string
	// Seated says that the named committee has a seat with this node's key.
	Seated bool
}

// Status refuses only a network without founders.
func (m *Member) Status(v *rule.View) (s Status, err error) {
	named, err := committee.Named(v)
	if err != nil {
		return s, err
	}
	self, err := m.self(v)
	if refusal.CodeOf(err) != "" {
		return Status{Standing: Unqualified, Why: "this node's key is not registered"}, nil
	}
	key, keyErr := m.Key()
	if err = cmp.Or(err, keyErr); err != nil {
		return s, err
	}
	s.Seated = slices.Contains(named.Seats, finality.Seat{Account: self.Account, Key: key.Public()})
	s.Standing, s.Why, err = m.standing(v, self)
	return s, err
}

func (m *Member) standing(v *rule.View, self *rule.Holder) (Standing, string, error) {
	wish, wishErr := m.config.Local.Get([]byte(wishKey))
	e, enrolled, enrolmentErr := committee.EnrolmentOf(v, self.Account)
	awaited, err := committee.AwaitsBinding(v, self.Account)
	if err = cmp.Or(wishErr, enrolmentErr, err); err != nil {
		return "", "", err
	}
	if err := cmp.Or(self.Permit(rule.ActiveKey), committee.MayVolunteer(v, self)); err != nil {
		return Unqualified, err.Error(), refusal.Fault(err)
	}
	unasked := m.config.Unasked && awaited && m.config.FirstKey(self.Account) != nil
	switch {
	case string(wish) == optsOut || e.Left || !enrolled && string(wish) != optsIn && !unasked:
		return Out, "this node stays out of the committee's draws; `repute committee join` enters them", nil
	case !enrolled:
		return Enrolling, "this node is publishing its committee key, and enters the draws that open after that", nil
	}
	key, err := m.Key()
	if err != nil {
		return "", "", err
	}
	if e.Key != key.Public() {
		return Elsewhere, "the identity's committee key is not this node's; `repute committee join` moves the duty here from the next draw", nil
	}
	if err := committee.Qualified(v, self); err != nil {
		return InDraw, "this node's key is published, but it can win no drawn seat yet, and only founders fill empty ones: " + err.Error(), refusal.Fault(err)
	}
	return InDraw, "this node enters each of the committee's draws; `repute committee leave` opts out", nil
}
