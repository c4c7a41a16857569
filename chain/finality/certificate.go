package finality

import (
	"github.com/repute-net/repute/chain/params"
	"github.com/repute-net/repute/chain/refusal"
)

// Certificate is the sum of several seats' votes for one link. With a quorum
// it justifies the target.
type Certificate struct {
	Link      Link
	Signers   Signers
	Signature Signature
}

// Aggregate sums votes of different seats for one link, without verifying them.
func Aggregate(votes []Vote) (Certificate, error) {
	if len(votes) == 0 {
		return Certificate{}, refusal.New(NoQuorum, "there is no vote to aggregate")
	}
	c := Certificate{Link: votes[0].Link}
	signatures := make([]Signature, len(votes))
	for i, v := range votes {
		if v.Link != c.Link || v.Seat >= MaxSeats || c.Signers.has(int(v.Seat)) {
			return Certificate{}, refusal.New(Malformed, "only votes of different seats for one link add up")
		}
		c.Signers.add(int(v.Seat))
		signatures[i] = v.Signature
	}
	var err error
	c.Signature, err = aggregate(signatures)
	return c, err
}

// verify checks that more than two thirds of the seats signed a well-formed link.
func (c Certificate) verify(network params.ID, committee Committee) error {
	if err := c.checkForm(committee); err != nil {
		return err
	}
	return c.verifySigners(network, committee)
}

func (c Certificate) checkForm(committee Committee) error {
	if c.Link.Committee != committee.Hash() {
		return wrongCommittee(committee)
	}
	if n := len(c.Signers.Seats()); n < committee.Quorum() {
		return refusal.New(NoQuorum, "%d of %d seats signed, and %d are needed", n, len(committee.Seats), committee.Quorum())
	}
	return c.Link.check()
}

func (c Certificate) verifySigners(network params.ID, committee Committee) error {
	if c.Link.Committee != committee.Hash() {
		return wrongCommittee(committee)
	}
	var keys []PublicKey
	for _, seat := range c.Signers.Seats() {
		if seat >= len(committee.Seats) || committee.Seats[seat].Key.IsZero() {
			return emptySeat(seat)
		}
		keys = append(keys, committee.Seats[seat].Key)
	}
	return verifyAggregate(signatureTag, c.Link.message(network), c.Signature, keys...)
}

func wrongCommittee(c Committee) error {
	return refusal.New(WrongCommittee, "this was not signed in the name of committee %d; fetch the hand-overs between the two", c.Number)
}

// final returns what the certificate finalizes: its source, if the target is
// of the very next epoch. A committee's root needs no finalizing.
func (c Certificate) final() (Final, bool) {
	if source := c.Link.Source; source.Epoch > 0 && c.Link.Target.Epoch-1 == source.Epoch {
		return Final{source, c}, true
	}
	return Final{}, false
}

// Final is a checkpoint with the proof that it is final.
type Final struct {
	Checkpoint  Checkpoint
	Certificate Certificate
}

// Verify checks the proof, given the committee that signed it.
func (f Final) Verify(network params.ID, c Committee) error {
	if proven, ok := f.Certificate.final(); !ok || proven != f {
		return refusal.New(NotFinal, "the certificate does not link this checkpoint to the next epoch, so it is not final")
	}
	return f.Certificate.verify(network, c)
}

// HandsOver reports whether the checkpoint ends its signers' term.
func (f Final) HandsOver() bool { return f.Checkpoint.Next != f.Certificate.Link.Committee }

// Handover is a committee's last final checkpoint, with the committee it names.
type Handover struct {
	Final Final
	Next  Committee
}

// verify checks that the outgoing committee named Next.
func (h Handover) verify(network params.ID, outgoing Committee) error {
	switch {
	case h.Next.Number <= outgoing.Number:
		return refusal.New(BadHandover, "committee %d can't follow committee %d", h.Next.Number, outgoing.Number)
	case len(h.Next.Seats) == 0 || len(h.Next.Seats) > MaxSeats:
		return refusal.New(BadHandover, "a committee has 1 to %d seats, not %d", MaxSeats, len(h.Next.Seats))
	case h.Next.Hash() != h.Final.Checkpoint.Next:
		return refusal.New(BadHandover, "the checkpoint names another committee than the one that came with it")
	}
	return h.Final.Verify(network, outgoing)
}
