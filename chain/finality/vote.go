package finality

import (
	"slices"

	"github.com/repute-net/repute/chain/params"
	"github.com/repute-net/repute/chain/refusal"
)

// Checkpoint is what a committee says about one block.
type Checkpoint struct {
	// Epoch is Height over checkpoint_blocks, but more during a hand-over and
	// 0 in a committee's root. Order checkpoints by Height.
	Epoch, Height      uint64
	Block              [32]byte
	Time               int64 // the block's, in Unix milliseconds
	StateRoot, LogRoot [32]byte
	LogSize            uint64
	ScoresRoot         [32]byte
	Ruleset            [32]byte
	// Next is the hash of the committee that the block's state names.
	Next [32]byte
	// AnonRoot is the root of the tree of commitments.
	AnonRoot [32]byte
	// Extra is signed room for a hash of further roots. Members leave it zero.
	Extra [32]byte
}

func (c Checkpoint) at(epoch uint64) Checkpoint {
	c.Epoch = epoch
	return c
}

// Link is what a member signs: that it knows Source to be justified, and that
// Target descends from it.
type Link struct {
	// Committee is the hash of the committee that votes.
	Committee      [32]byte
	Source, Target Checkpoint
}

func (l Link) message(network params.ID) []byte {
	return put(slices.Concat([]byte("repute/finality/vote/1\x00"), network[:]), l)
}

// check applies the rules that need no chain, the hand-over rule among them.
func (l Link) check() error {
	switch {
	case l.Target.Epoch <= l.Source.Epoch:
		return refusal.New(BadLink, "a link must go to a later epoch, not from %d to %d", l.Source.Epoch, l.Target.Epoch)
	case l.Source.Next != l.Committee:
		if l.Target != l.Source.at(l.Target.Epoch) {
			return refusal.New(BadLink, "block %d names another committee, so this one may not vote beyond it", l.Source.Height)
		}
	case l.Target.Height <= l.Source.Height:
		return refusal.New(BadLink, "a link must go to a higher block, not from %d to %d", l.Source.Height, l.Target.Height)
	}
	return nil
}

// Vote is one seat's signature of a link.
type Vote struct {
	Link      Link
	Seat      uint8
	Signature Signature
}

// Vote signs a link for a seat. Sign only what Engine.Propose returned, and
// record it durably before anyone sees it.
func (k *SecretKey) Vote(network params.ID, seat int, l Link) Vote {
	return Vote{l, uint8(seat), k.sign(signatureTag, l.message(network))} //nolint:gosec // at most MaxSeats
}

// alone returns the vote as an aggregate of one.
func (v Vote) alone() Certificate {
	c := Certificate{Link: v.Link, Signature: v.Signature}
	c.Signers.add(int(v.Seat))
	return c
}

// Signers is a set of seats: seat i is bit i%8 of byte i/8.
type Signers [(MaxSeats + 7) / 8]byte

// has reports whether the seat is in the set.
func (s Signers) has(seat int) bool {
	return seat >= 0 && seat/8 < len(s) && s[seat/8]>>(seat%8)&1 == 1
}

// Seats lists the set in rising order.
func (s Signers) Seats() []int {
	var seats []int
	for i := range 8 * len(s) {
		if s.has(i) {
			seats = append(seats, i)
		}
	}
	return seats
}

func (s *Signers) add(seat int) {
	if seat < 8*len(s) {
		s[seat/8] |= 1 << (seat % 8)
	}
}

func emptySeat(seat int) error {
	return refusal.New(EmptySeat, "no key is known for seat %d of this committee", seat)
}
