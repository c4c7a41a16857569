package finality

import (
	"cmp"
	"slices"

	"github.com/repute-net/repute/chain/params"
	"github.com/repute-net/repute/chain/refusal"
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

// Bind learns founders' keys, as Trusted.Bind does.
func (e *Engine) Bind(g *params.Genesis, bindings []Binding) error {
	t, err := e.trusted.Bind(g, bindings)
	if err == nil {
		e.trusted = t
	}
	return err
}

// Justified returns the highest justified checkpoint, whose branch the node
// must prefer. At first it is the root.
func (e *Engine) Justified() Checkpoint { return e.justified }

// Final returns the newest checkpoint that this committee made final.
func (e *Engine) Final() (Final, bool) {
	if e.final == nil {
		return Final{}, false
	}
	return *e.final, true
}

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
// and call Recorded before sending the vote or proposing again.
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

// AddVote counts a vote, this node's own included. epoch is the newest of the
// node's own branch: votes far beyond it are ignored.
func (e *Engine) AddVote(v Vote, epoch uint64) (out Outcome, err error) {
	seat, target := int(v.Seat), v.Link.Target.Epoch
	switch {
	case v.Link.Committee != e.hash:
		return out, wrongCommittee(e.trusted.Committee)
	case seat >= min(len(e.trusted.Committee.Seats), MaxSeats):
		return out, refusal.New(Malformed, "this committee has no seat %d", seat)
	}
	if err := v.Link.check(); err != nil {
		return out, err
	}
	kept := e.votes[seat]
	if e.convicted.Has(seat) || slices.ContainsFunc(kept, func(k Vote) bool { return k.Link == v.Link }) {
		return out, nil
	}
	evidence := e.conflicts(v.alone())
	early := target > epochsAhead && target-epochsAhead > max(epoch, e.justified.Epoch)
	old := len(kept) == keptVotes && target <= kept[0].Link.Target.Epoch
	if len(evidence) == 0 && (early || old) {
		return out, nil
	}
	if err := e.verify(v.alone(), e.trusted.Network, e.trusted.Committee); err != nil {
		return out, err
	}
	out.Fresh = true
	e.convict(evidence, &out)
	e.votes[seat] = keep(kept, v, keptVotes, func(v Vote) uint64 { return v.Link.Target.Epoch })
	return out, e.tally(v.Link, &out)
}

// tally makes a certificate once a link has a quorum.
func (e *Engine) tally(l Link, out *Outcome) error {
	var votes []Vote
	for _, kept := range e.votes {
		if i := slices.IndexFunc(kept, func(v Vote) bool { return v.Link == l }); i >= 0 {
			votes = append(votes, kept[i])
		}
	}
	if len(votes) < e.trusted.Committee.Quorum() || e.certified(l) {
		return nil
	}
	c, err := e.aggregate(votes)
	if err == nil {
		e.accept(c, out)
	}
	return err
}

// AddCertificate takes a certificate in any order and after any gap. Its
// source needs no proof: an honest signer knew it to be justified.
func (e *Engine) AddCertificate(c Certificate) (out Outcome, err error) {
	if err := c.checkForm(e.trusted.Committee); err != nil {
		return out, err
	}
	evidence := e.conflicts(c)
	old := len(e.certificates) == keptCertificates && c.Link.Target.Epoch <= e.certificates[0].Link.Target.Epoch
	if len(evidence) == 0 && (e.certified(c.Link) || (old && !e.finalizes(c))) {
		return out, nil
	}
	if err := e.verify(c, e.trusted.Network, e.trusted.Committee); err != nil {
		return out, err
	}
	out.Fresh = true
	e.convict(evidence, &out)
	if !e.certified(c.Link) {
		e.accept(c, &out)
	}
	return out, nil
}

func (e *Engine) certified(l Link) bool {
	return slices.ContainsFunc(e.certificates, func(c Certificate) bool { return c.Link == l })
}

// finalizes reports whether c raises the final checkpoint. None follows a hand-over.
func (e *Engine) finalizes(c Certificate) bool {
	f, ok := c.Final()
	return ok && (e.final == nil || (!e.final.HandsOver() && f.Checkpoint.Epoch > e.final.Checkpoint.Epoch))
}

func (e *Engine) accept(c Certificate, out *Outcome) {
	e.certificates = keep(e.certificates, c, keptCertificates, func(c Certificate) uint64 { return c.Link.Target.Epoch })
	target := c.Link.Target
	if target.Epoch > e.justified.Epoch || (target == e.justified && (e.best == nil || e.best.Link.Target != target)) {
		e.justified, e.best, out.Justified = target, new(c), new(c)
	}
	if e.finalizes(c) {
		f, _ := c.Final()
		e.final, out.Final = new(f), new(f)
	}
}

// conflicts pairs c with what is kept, as far as that accuses further seats.
func (e *Engine) conflicts(c Certificate) (found []Evidence) {
	accused := e.convicted
	try := func(other Certificate) {
		evidence := Evidence{other, c}
		if evidence.Offence() == "" {
			return
		}
		before := accused
		for _, seat := range evidence.Seats() {
			accused.add(seat)
		}
		if accused != before {
			found = append(found, evidence)
		}
	}
	for _, other := range slices.Concat(e.Certificates(), e.certificates) {
		try(other)
	}
	for seat, kept := range e.votes {
		if c.Signers.Has(seat) {
			for _, v := range kept {
				try(v.alone())
			}
		}
	}
	return found
}

func (e *Engine) convict(evidence []Evidence, out *Outcome) {
	out.Evidence = evidence
	for _, proof := range evidence {
		for _, seat := range proof.Seats() {
			e.convicted.add(seat)
		}
	}
}

// keep adds v, and drops the item of the lowest epoch if there are too many.
func keep[T Vote | Certificate](list []T, v T, limit int, epoch func(T) uint64) []T {
	list = append(list, v)
	slices.SortStableFunc(list, func(a, b T) int { return cmp.Compare(epoch(a), epoch(b)) })
	return slices.Delete(list, 0, max(0, len(list)-limit))
}
