package ruleset

import (
	"bytes"

	"github.com/repute-net/repute/chain/event"
	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/chain/params"
	"github.com/repute-net/repute/chain/refusal"
	"github.com/repute-net/repute/reputation/rule"
)

// proposalBody carries the canonical JSON as bytes, since an event's own numbers are whole.
type proposalBody struct {
	Ruleset rule.Base64 `json:"ruleset"`
}

// ProposeDraft returns the event that proposes a ruleset, and is its first signature.
func ProposeDraft(r *params.Ruleset) event.Draft {
	return rule.Draft(TypePropose, identity.PublicKey{}, proposalBody{r.Canonical()})
}

func prepareProposal(g *params.Genesis, e *event.Event) (rule.Rule, error) {
	if err := requireFounders(g); err != nil {
		return nil, err
	}
	body, err := event.DecodeBody[proposalBody](e)
	if err != nil {
		return nil, err
	}
	return func(c *rule.Change, from *rule.Holder) error {
		s, err := seatOf(c.View, from)
		if err != nil {
			return err
		}
		if err := s.Proposals.Charge(c.View, from, "proposals", c.Params.RulesetProposalIntervalSeconds, c.Params.RulesetProposalSavings); err != nil {
			return err
		}
		// Parsing comes last, so that only a signer can make a node do it.
		r, err := params.ParseRuleset(body.Ruleset)
		if err != nil {
			return refusal.New(event.Malformed, "in the proposed ruleset, %v", err)
		}
		if !bytes.Equal(r.Canonical(), body.Ruleset) {
			return refusal.New(event.Malformed, "a proposed ruleset must be complete and in the canonical form of RFC 8785")
		}
		if err := makeRoom(c, from.Account, s.Latest, r.ID); err != nil {
			return err
		}
		s.Latest = r.ID
		seats.Put(c, s, from.Account[:])
		proposal := Version{ID: r.ID, Hash: r.Hash(), ExpiresAt: c.Block.Time + c.Params.RulesetProposalDays*dayMillis(c.View)}
		documents.Put(c, body.Ruleset, proposal.Hash[:])
		return proposal.sign(c, from, e.ID())
	}, nil
}

// makeRoom drops a signer's previous proposal, and an expired one with the new ID.
func makeRoom(c *rule.Change, proposer identity.Account, previous, id string) error {
	own, found, err := proposals.Get(c.View, []byte(previous))
	if err != nil {
		return err
	}
	if found && own.Signatures[0].Signer == proposer {
		own.drop(c)
	}
	namesake, err := Named(c.View, id)
	switch {
	case refusal.CodeOf(err) == NoSuchRuleset:
		return nil
	case err != nil:
		return err
	case namesake.AdoptedAt != 0 || c.Block.Time < namesake.ExpiresAt:
		return refusal.New(IDTaken, "there is a ruleset %s already; give yours another id", id)
	}
	namesake.drop(c)
	return nil
}

func (r Version) drop(c *rule.Change) {
	proposals.Delete(c, []byte(r.ID))
	documents.Delete(c, r.Hash[:])
}

type signatureBody struct {
	ID   string     `json:"id"`
	Hash rule.Hex32 `json:"hash"`
}

// SignDraft returns a signer's consent to a proposal. The hash keeps it from
// counting for another text under the same ID.
func SignDraft(id string, hash rule.Hex32) event.Draft {
	return rule.Draft(TypeSign, identity.PublicKey{}, signatureBody{id, hash})
}

// prepareSignature needs no limit: a signer signs each proposal once.
func prepareSignature(g *params.Genesis, e *event.Event) (rule.Rule, error) {
	if err := requireFounders(g); err != nil {
		return nil, err
	}
	body, err := event.DecodeBody[signatureBody](e)
	if err != nil {
		return nil, err
	}
	return func(c *rule.Change, from *rule.Holder) error {
		if _, err := seatOf(c.View, from); err != nil {
			return err
		}
		r, err := Named(c.View, body.ID)
		if err != nil {
			return err
		}
		switch status, err := r.Status(c.View); {
		case err != nil:
			return err
		case status != Proposed:
			return refusal.New(NotOpen, "ruleset %s is %s, and takes no more signatures", r.ID, status)
		case r.Hash != body.Hash:
			return refusal.New(WrongHash, "the proposal %s is not the text that you signed; read it again", r.ID)
		}
		return r.sign(c, from, e.ID())
	}, nil
}

// sign adds a signature and counts. Signing again only counts, which helps when
// a retirement or a reinstatement has made a majority of those who signed.
func (r Version) sign(c *rule.Change, from *rule.Holder, id event.ID) error {
	again := r.signedBy(from.Account)
	if !again {
		r.Signatures = append(r.Signatures, Signature{from.Account, id})
	}
	switch enough, err := carried(c.View, r.Signatures); {
	case err != nil:
		return err
	case enough:
		return r.adopt(c)
	case again:
		return refusal.New(AlreadySigned, "%s has signed ruleset %s already", from, r.ID)
	}
	proposals.Put(c, r, []byte(r.ID))
	return nil
}

// adopt starts the lock of the ruleset in force, and cancels one that still waits.
func (r Version) adopt(c *rule.Change) error {
	s, err := scheduleAt(c.View)
	if err != nil {
		return err
	}
	active, err := Document(c.View, s.Active)
	if err != nil {
		return err
	}
	if s.NextAt != 0 {
		latest, err := History(c.View, 1)
		if err != nil {
			return err
		}
		latest[0].Cancelled = true
		latest[0].enter(c, s.Adopted)
	}
	// Rivals were signed before this decision, so one late signature must not undo it.
	proposals.Delete(c, []byte(r.ID))
	rivals, err := Proposals(c.View)
	if err != nil {
		return err
	}
	for _, rival := range rivals {
		rival.drop(c)
	}
	r.ExpiresAt, r.AdoptedAt, r.ValidFrom = 0, c.Block.Time, c.Block.Time+active.TimeLockDays*dayMillis(c.View)
	s.Next, s.NextAt, s.Adopted = r.Hash, r.ValidFrom, s.Adopted+1
	schedules.Put(c, s)
	r.enter(c, s.Adopted)
	return nil
}
