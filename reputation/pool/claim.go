package pool

import (
	"cmp"
	"slices"

	"github.com/repute-net/repute/chain/event"
	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/chain/refusal"
	"github.com/repute-net/repute/reputation/credit"
	"github.com/repute-net/repute/reputation/pool/bounty"
	"github.com/repute-net/repute/reputation/rule"
)

// reading counts the participants that the claims of one block have checked.
type reading struct {
	Height       uint64 `cbor:"1,keyasint,omitzero"`
	Participants uint64 `cbor:"2,keyasint,omitzero"`
}

const (
	tolls    rule.Shelf[map[uint64]uint64] = "pd" // by pool: places destroyed, by size of proof
	readings rule.Shelf[reading]           = "pw" // one record
)

// destroyedFrom counts the places that proofs of at least a size destroyed.
func (p Pool) destroyedFrom(v *rule.View, size uint64) (destroyed uint64, err error) {
	toll, _, err := tolls.Get(v, []byte(p.Name))
	for s, n := range toll {
		if s >= size {
			destroyed += n
		}
	}
	return destroyed, err
}

// Quote returns what the fund would pay now for a proof with size valid
// participants: their fees first, then the reward, as far as it reaches.
func (p Pool) Quote(v *rule.View, size uint64) (fees, reward credit.Amount, err error) {
	destroyed, err := p.destroyedFrom(v, size)
	if fees = p.Fund; size <= uint64(p.Fund/p.Fee) {
		fees = p.Fee * credit.Amount(size)
	}
	return fees, min(bounty.Reward(p.Fund, p.Members, size, destroyed), p.Fund-fees), err
}

type claimBody struct {
	Participant identity.Account `json:"participant"`
	Proof       rule.Hex32       `json:"proof"`
	Secret      rule.Hex32       `json:"secret"`
}

// ClaimDraft returns the event that reveals the secret, or replaces a claim.
// Its signer is paid, and is the participant or is linked to it.
func ClaimDraft(id, secret rule.Hex32, participant identity.Account) event.Draft {
	return draft(typeClaim, claimBody{Participant: participant, Proof: id, Secret: secret})
}

func (claimBody) check() error { return nil }

func (b claimBody) apply(c *rule.Change, from *rule.Holder) error {
	p, err := inStage(c.View, b.Proof, "claim", Revealing, Waiting)
	if err != nil {
		return err
	}
	if err := p.show(b.Secret, from); err != nil {
		return err
	}
	p.Claims++
	if err := p.useClaim(c, from, b.Participant); err != nil {
		return err
	}
	if p.Stage == Revealing {
		return p.decide(c)
	}
	return p.enter(c, Waiting, c.Params.ProofWaitSeconds)
}

// useClaim spends the one claim that a valid participant has.
func (p *Proof) useClaim(c *rule.Change, from *rule.Holder, a identity.Account) error {
	if a != from.Account {
		if l, err := LinksOf(c.View, from.Account); err != nil || !slices.Contains(l.With, a) {
			return cmp.Or[error](err, refusal.New(NotLinked, "%s is not linked to %s, so it can't claim for it", from, a.Words()))
		}
	}
	entry, found, err := p.participant(c.View, a)
	switch {
	case err != nil:
		return err
	case !found:
		return refusal.New(NotParticipant, "%s takes no part in this proof", a.Words())
	case !entry.Valid:
		return refusal.New(NotParticipant, "%s enrolled with a wrong hash, so it has no claim", a.Words())
	case entry.Claim > 0:
		return refusal.New(AlreadyClaimed, "%s has used its one claim on this proof", a.Words())
	}
	entry.Claim = p.Claims
	participants.Put(c, entry, p.ID[:], a[:])
	return nil
}

// decide checks every enrollment, and fixes the payment.
func (p *Proof) decide(c *rule.Change) (err error) {
	if err := chargeReading(c, p.Enrolled); err != nil {
		return err
	}
	if p.Valid, err = p.countValid(c.View); err != nil {
		return err
	}
	if p.Valid < 2 {
		return p.end(c, Failed)
	}
	pool, err := Named(c.View, p.Pool)
	if err != nil {
		return err
	}
	if p.Fees, p.Reward, err = pool.Quote(c.View, p.Valid); err != nil {
		return err
	}
	toll, found, err := tolls.Get(c.View, []byte(p.Pool))
	if err != nil {
		return err
	}
	if !found {
		toll = map[uint64]uint64{}
	}
	toll[p.Valid] += p.Valid
	tolls.Put(c, toll, []byte(p.Pool))
	pool.Fund -= p.Fees + p.Reward
	pool.Members -= p.Valid
	pool.Destroyed += p.Valid
	pool.Proofs++
	pool.put(c)
	return p.enter(c, Waiting, c.Params.ProofWaitSeconds)
}

// chargeReading bounds a block's work. Its first proof always fits.
func chargeReading(c *rule.Change, enrolled uint64) error {
	r, _, err := readings.Get(c.View)
	if err != nil {
		return err
	}
	if r.Height != c.Block.Height {
		r = reading{Height: c.Block.Height}
	}
	if r.Participants > 0 && r.Participants+enrolled > uint64(c.Params.ProofBlockParticipants) {
		return refusal.New(rule.RateLimited, "this block decides as many proofs as it can; claim again after the next")
	}
	r.Participants += enrolled
	readings.Put(c, r)
	return nil
}
