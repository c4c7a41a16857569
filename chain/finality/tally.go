package finality

import (
	"cmp"
	"slices"

	"github.com/repute-net/repute/chain/refusal"
)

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
	if e.convicted.has(seat) || slices.ContainsFunc(kept, func(k Vote) bool { return k.Link == v.Link }) {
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
	f, ok := c.final()
	return ok && (e.final == nil || (!e.final.HandsOver() && f.Checkpoint.Epoch > e.final.Checkpoint.Epoch))
}

func (e *Engine) accept(c Certificate, out *Outcome) {
	e.certificates = keep(e.certificates, c, keptCertificates, func(c Certificate) uint64 { return c.Link.Target.Epoch })
	target := c.Link.Target
	if target.Epoch > e.justified.Epoch || (target == e.justified && (e.best == nil || e.best.Link.Target != target)) {
		e.justified, e.best, out.Justified = target, new(c), new(c)
	}
	if e.finalizes(c) {
		f, _ := c.final()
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
		if c.Signers.has(seat) {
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
