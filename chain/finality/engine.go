package finality

import (
	"slices"

	"github.com/repute-net/repute/chain/params"
)

const (
	// A seat's votes displace only its own, so nobody can crowd out another.
	keptVotes        = 16
	keptCertificates = 64
	// epochsAhead bounds how many votes a seat can have verified and relayed.
	epochsAhead = 8
)

// Outcome is what one message changed. The zero value is nothing: a repeat, or
// a message too old or too early to use, whose signature may not be checked.
type Outcome struct {
	// Fresh means valid and new: relay the message.
	Fresh bool
	// Justified is set if the highest justified checkpoint rose: store and announce it.
	Justified *Certificate
	// Final is set if the newest final checkpoint rose. If it HandsOver, get
	// the committee that it names and start a new Engine.
	Final *Final
	// Evidence names a seat that this Engine had not yet convicted.
	Evidence []Evidence
}

// Engine follows one committee's term. It is deterministic, and not safe for
// concurrent use. WrongCommittee and EmptySeat may mean that this node is
// behind; its other refusals are the sender's fault, except BadSignature for a
// founder who has bound two keys.
type Engine struct {
	trusted   Trusted
	hash      [32]byte
	justified Checkpoint
	best      *Certificate
	final     *Final
	last      Link // the newest that this node signed

	votes        [MaxSeats][]Vote // by rising target
	certificates []Certificate    // by rising target
	convicted    Signers

	// Long simulations replace the curve arithmetic.
	verify    func(Certificate, params.ID, Committee) error
	aggregate func([]Vote) (Certificate, error)
}

// NewEngine starts at the committee's root. After a restart, pass the stored
// Certificates to AddCertificate and the last own vote to Recorded.
func NewEngine(t Trusted) *Engine {
	return &Engine{
		trusted: t, hash: t.Committee.Hash(), justified: t.Root,
		verify: Certificate.verifySigners, aggregate: Aggregate,
	}
}

// Trusted returns the committee and its root.
func (e *Engine) Trusted() Trusted { return e.trusted }

// Bind learns founders' keys. After the first hand-over it does nothing.
func (e *Engine) Bind(g *params.Genesis, bindings []Binding) error {
	t, err := e.trusted.bind(g, bindings)
	if err != nil {
		return err
	}
	for i, seat := range t.Committee.Seats {
		if seat != e.trusted.Committee.Seats[i] {
			e.votes[i] = nil // votes under another key would spoil an aggregate
		}
	}
	e.trusted = t
	return nil
}

// Justified returns the highest justified checkpoint, whose branch the node
// must prefer. At first it is the root.
func (e *Engine) Justified() Checkpoint { return e.justified }

// Certificates returns all that a peer in this term needs to catch up: the
// one that finalized last and the one that justified highest.
func (e *Engine) Certificates() []Certificate {
	var list []Certificate
	if e.final != nil {
		list = append(list, e.final.Certificate)
	}
	if e.best != nil {
		list = append(list, *e.best)
	}
	return slices.Compact(list)
}

// Recorded tells the Engine of a link that this node has durably signed.
// Links of other committees don't bind it.
func (e *Engine) Recorded(l Link) {
	if l.Committee != e.hash || l.Target.Epoch <= e.last.Target.Epoch {
		return
	}
	e.last = l
	// Its source was justified, even if the certificate is lost. So no later
	// source is lower, and no later vote surrounds this one.
	if l.Source.Epoch > e.justified.Epoch {
		e.justified = l.Source
	}
}

// Due reports whether Propose may return a link for this epoch, so that a
// member computes no checkpoint in vain.
func (e *Engine) Due(epoch uint64) bool {
	ended := e.final != nil && e.final.HandsOver()
	return !ended && epoch > e.last.Target.Epoch && epoch > e.justified.Epoch
}

// Propose returns the link to sign, given the newest checkpoint of the node's
// branch; holds says whether that branch has a block. Record the link durably
// and call Recorded before sending the vote or proposing again. Certificates
// must be durable by then too: a member who can't prove its source to the
// others, and may not go back to theirs, is lost to their quorum.
func (e *Engine) Propose(newest Checkpoint, holds func(height uint64, block [32]byte) bool) (Link, bool) {
	l := Link{e.hash, e.justified, newest}
	if l.Source.Next != e.hash {
		l.Target = l.Source.at(newest.Epoch)
	}
	if !e.Due(newest.Epoch) || l.check() != nil || (l.Source.Height > 0 && !holds(l.Source.Height, l.Source.Block)) {
		return Link{}, false
	}
	return l, true
}
