package finalizer

import (
	"context"
	"slices"

	"github.com/repute-net/repute/chain/finality"
	"github.com/repute-net/repute/chain/refusal"
	"github.com/repute-net/repute/p2p"
)

const (
	votesTopic        = "votes"
	certificatesTopic = "certificates"
)

func (f *Finalizer) validateVote(_ context.Context, _ p2p.PeerID, data []byte) p2p.Verdict {
	var vote finality.Vote
	if vote.UnmarshalBinary(data) != nil {
		return p2p.Reject
	}
	return f.verdict(f.addVote(vote))
}

func (f *Finalizer) validateCertificate(_ context.Context, _ p2p.PeerID, data []byte) p2p.Verdict {
	var certificate finality.Certificate
	if certificate.UnmarshalBinary(data) != nil {
		return p2p.Reject
	}
	return f.verdict(f.addCertificate(certificate))
}

// verdict rejects only what is invalid for everyone.
func (f *Finalizer) verdict(out finality.Outcome, err error) p2p.Verdict {
	switch refusal.CodeOf(err) {
	case "":
		if out.Fresh {
			return p2p.Accept
		}
		return p2p.Ignore
	case finality.WrongCommittee, finality.EmptySeat:
		f.mustAsk.Raise()
		return p2p.Ignore
	case finality.BadSignature:
		// A founder may have bound another key on the sender's branch.
		if f.Trusted().Committee.Number == 0 {
			return p2p.Ignore
		}
	}
	return p2p.Reject
}

func (f *Finalizer) addVote(vote finality.Vote) (finality.Outcome, error) {
	epoch := f.config.Chain.Head().Header.Height / f.epochBlocks()
	f.mu.Lock()
	defer f.mu.Unlock()
	out, err := f.engine.AddVote(vote, epoch)
	if out.Fresh && vote.Link.Target.Epoch > f.votes[vote.Seat].Link.Target.Epoch {
		f.votes[vote.Seat] = vote
	}
	f.note(out)
	return out, err
}

func (f *Finalizer) addCertificate(certificate finality.Certificate) (finality.Outcome, error) {
	f.mu.Lock()
	defer f.mu.Unlock()
	out, err := f.engine.AddCertificate(certificate)
	f.note(out)
	return out, err
}

// note takes what a message changed. The caller holds mu, here and below.
func (f *Finalizer) note(out finality.Outcome) {
	if out.Final != nil {
		f.know(*out.Final)
	}
	if out.Final != nil || out.Justified != nil {
		f.mustApply.Raise()
	}
	for _, evidence := range out.Evidence {
		f.log.Warn("members of the committee signed conflicting votes", "seats", evidence.Seats(), "offence", evidence.Offence())
		if len(f.evidence) < finality.MaxSeats {
			f.evidence = append(f.evidence, evidence)
		}
		f.mayVote.Raise()
	}
}

func (f *Finalizer) know(final finality.Final) {
	if f.known == nil || final.Checkpoint.Height > f.known.Checkpoint.Height {
		f.known = &final
		f.mustApply.Raise()
	}
}

// bind learns founders' keys, for as long as the founders vote.
func (f *Finalizer) bind(bindings []finality.Binding) error {
	if f.engine.Trusted().Committee.Number > 0 {
		return nil
	}
	if err := f.engine.Bind(f.genesis, bindings); err != nil {
		return err
	}
	for _, b := range bindings {
		switch i := slices.IndexFunc(f.bindings, func(old finality.Binding) bool { return old.Account == b.Account }); {
		case i < 0:
			f.bindings = append(f.bindings, b)
		case f.bindings[i].Key != b.Key:
			f.bindings[i] = b
		default:
			continue
		}
		f.mayVote.Raise()
	}
	return nil
}

// advance starts the next committee's term.
func (f *Finalizer) advance(h finality.Handover) error {
	next, err := f.engine.Trusted().Advance(h)
	if err != nil {
		return err
	}
	f.handovers = append(f.handovers, h)
	f.start(next)
	f.know(h.Final)
	f.mustApply.Raise()
	// Members who were quicker have voted already.
	f.mustAsk.Raise()
	return nil
}

func (f *Finalizer) start(term finality.Trusted) {
	f.engine, f.votes = finality.NewEngine(term), map[uint8]finality.Vote{}
}

// followTrail takes a peer's trail if all of it holds. It is checked without
// the lock first, so that a false one delays no vote.
func (f *Finalizer) followTrail(trail finality.Trail) error {
	if _, err := f.Trusted().Follow(f.genesis, trail); err != nil {
		return err
	}
	f.mu.Lock()
	defer f.mu.Unlock()
	if f.known != nil && trail.Final.Checkpoint.Height < f.known.Checkpoint.Height {
		return nil
	}
	if err := f.bind(trail.Bindings); err != nil {
		return err
	}
	for _, h := range trail.Handovers {
		if h.Next.Number > f.engine.Trusted().Committee.Number {
			if err := f.advance(h); err != nil {
				return err
			}
		}
	}
	if trail.Final.Certificate.Link.Committee != f.engine.Trusted().Committee.Hash() {
		return nil
	}
	out, err := f.engine.AddCertificate(trail.Final.Certificate)
	f.note(out)
	return err
}
