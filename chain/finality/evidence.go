package finality

import (
	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/chain/params"
	"github.com/repute-net/repute/chain/refusal"
)

// Offence is a slashing condition.
type Offence string

// The two conditions of Casper FFG.
const (
	DoubleVote   Offence = "double_vote"
	SurroundVote Offence = "surround_vote"
)

// conflict returns the offence of signing both links, or "".
func (l Link) conflict(other Link) Offence {
	switch {
	case l.Committee != other.Committee:
		return ""
	case l.Target.Epoch == other.Target.Epoch && l != other:
		return DoubleVote
	case l.surrounds(other) || other.surrounds(l):
		return SurroundVote
	}
	return ""
}

func (l Link) surrounds(inner Link) bool {
	return l.Source.Epoch < inner.Source.Epoch && inner.Target.Epoch < l.Target.Epoch
}

// Evidence convicts every seat that signed both of two conflicting links. A
// side may have any number of signers, because a vote can't be taken back out
// of a certificate, and an attacker need not publish it alone.
type Evidence struct {
	First, Second Certificate
}

// NewEvidence pairs two votes.
func NewEvidence(a, b Vote) Evidence { return Evidence{a.alone(), b.alone()} }

// Committee returns the hash of the committee that Verify needs.
func (e Evidence) Committee() [32]byte { return e.First.Link.Committee }

// Offence returns the condition that the links break, or "".
func (e Evidence) Offence() Offence { return e.First.Link.conflict(e.Second.Link) }

// Seats returns the accused seats, without verifying anything.
func (e Evidence) Seats() []int {
	both := e.First.Signers
	for i := range both {
		both[i] &= e.Second.Signers[i]
	}
	return both.Seats()
}

// Verify returns the convicted members, at least one, in the order of seats.
func (e Evidence) Verify(network params.ID, c Committee) ([]identity.Account, error) {
	seats := e.Seats()
	if e.Offence() == "" || len(seats) == 0 {
		return nil, refusal.New(NoOffence, "no seat signed a double vote or a surround vote here")
	}
	for _, side := range []Certificate{e.First, e.Second} {
		if err := side.verifySigners(network, c); err != nil {
			return nil, err
		}
	}
	guilty := make([]identity.Account, len(seats))
	for i, seat := range seats {
		guilty[i] = c.Seats[seat].Account
	}
	return guilty, nil
}
