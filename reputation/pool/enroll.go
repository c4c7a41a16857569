package pool

import (
	"cmp"

	"github.com/repute-net/repute/chain/event"
	"github.com/repute-net/repute/chain/refusal"
	"github.com/repute-net/repute/reputation/credit"
	"github.com/repute-net/repute/reputation/rule"
)

type initiateBody struct {
	Hash rule.Hex32 `json:"hash"`
	Pool string     `json:"pool"`
}

// InitiateDraft returns the event that starts a proof, with a deposit. A signer
// who has a place in the pool takes part with it. Devices approve one exact
// event, so a retry after their approval must use the same secret.
func InitiateDraft(name string, secretHash rule.Hex32) event.Draft {
	return draft(typeInitiate, initiateBody{Hash: secretHash, Pool: name})
}

func (b initiateBody) check() error { return CheckName(b.Pool) }

func (b initiateBody) apply(c *rule.Change, from *rule.Holder) error {
	pool, err := Named(c.View, b.Pool)
	if err != nil {
		return err
	}
	pool.Initiated++
	p := Proof{
		ID: ProofID(b.Pool, from.Account, b.Hash), Pool: b.Pool, Number: pool.Initiated,
		Initiator: from.Account, SecretHash: b.Hash, StartedAt: c.Block.Time,
	}
	if _, exists, err := proofs.Get(c.View, p.ID[:]); err != nil || exists {
		return cmp.Or[error](err, refusal.New(ProofExists, "%s has started a proof with this secret before; use a new one", from))
	}
	place, placed, err := PlaceOf(c.View, b.Pool, from.Account)
	if err == nil && placed && !place.Destroyed {
		err = p.seat(c, place, Participant{Initiated: true})
	}
	if err != nil {
		return err
	}
	if err := p.takeDeposit(c, from); err != nil {
		return err
	}
	pool.put(c)
	poolProofs.Put(c, p.ID, within(b.Pool), newestFirst(p.Number))
	return p.enter(c, Enrolling, c.Params.ProofEnrollSeconds)
}

func (p *Proof) seat(c *rule.Change, place Place, entry Participant) error {
	if place.InProof {
		return refusal.New(PlaceInProof, "the place of %s is in the proof %x; wait until that is decided", place.Account.Words(), place.Proof[:])
	}
	place.Proof, entry.Identifier = p.ID, place.Identifier
	place.put(c)
	participants.Put(c, entry, p.ID[:], place.Account[:])
	p.Enrolled++
	return nil
}

func (p *Proof) takeDeposit(c *rule.Change, from *rule.Holder) error {
	if err := chargeAct(c, from); err != nil {
		return err
	}
	deposit := credit.Amount(c.Params.ProofDeposit)
	p.Deposits += deposit
	return credit.Take(c, from.Account, deposit)
}

type enrollBody struct {
	Hash  rule.Hex32 `json:"hash"`
	Proof rule.Hex32 `json:"proof"`
}

// EnrollDraft returns the event that puts its signer's place into a proof, with a deposit.
func EnrollDraft(id, enrollmentHash rule.Hex32) event.Draft {
	return draft(typeEnroll, enrollBody{Hash: enrollmentHash, Proof: id})
}

func (enrollBody) check() error { return nil }

func (b enrollBody) apply(c *rule.Change, from *rule.Holder) error {
	p, err := inStage(c.View, b.Proof, "enroll", Enrolling)
	if err != nil {
		return err
	}
	pool, err := Named(c.View, p.Pool)
	if err != nil {
		return err
	}
	place, placed, err := PlaceOf(c.View, p.Pool, from.Account)
	if !placed || place.Destroyed {
		return cmp.Or[error](err, refusal.New(NoPlace, "%s has no place in %s to enroll", from, p.Pool))
	}
	if err := p.seat(c, place, Participant{Hash: b.Hash}); err != nil {
		return err
	}
	if p.Enrolled > pool.MaxSize() {
		return refusal.New(ProofFull, "this proof is full: a pool of %d members allows %d participants", pool.Members, pool.MaxSize())
	}
	if err := p.takeDeposit(c, from); err != nil {
		return err
	}
	p.put(c)
	return nil
}

type stealBody struct {
	Proof  rule.Hex32 `json:"proof"`
	Secret rule.Hex32 `json:"secret"`
}

// StealDraft returns the event that shows the secret during enrollment. It ends
// the proof, and pays all deposits to its signer.
func StealDraft(id, secret rule.Hex32) event.Draft {
	return draft(typeSteal, stealBody{Proof: id, Secret: secret})
}

func (stealBody) check() error { return nil }

func (b stealBody) apply(c *rule.Change, from *rule.Holder) error {
	p, err := inStage(c.View, b.Proof, "take the deposits", Enrolling)
	if err != nil {
		return err
	}
	if err := p.show(b.Secret, from); err != nil {
		return err
	}
	return p.end(c, Stolen)
}

func (p *Proof) show(secret rule.Hex32, by *rule.Holder) error {
	if SecretHash(secret) != p.SecretHash {
		return refusal.New(WrongSecret, "that is not the secret of this proof")
	}
	p.Secret, p.Payee = secret, by.Account
	return nil
}
