package api

import (
	"cmp"
	"context"
	"fmt"

	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/chain/refusal"
	"github.com/repute-net/repute/node/hunter"
	"github.com/repute-net/repute/node/wire"
	"github.com/repute-net/repute/reputation/pool"
	"github.com/repute-net/repute/reputation/rule"
)

func (s *Server) proofSecrets() hunter.Secrets { return hunter.Secrets{Local: s.db.Local()} }

// hunt is a proof with its secret, as the node's next event would meet it.
type hunt struct {
	view   *rule.View
	own    identity.Account
	proof  pool.Proof
	secret rule.Hex32
}

// withHunt begins the plan of a step in a proof. The secret is stored before
// the step's event is sent, so that no crash leaves a deposit without it.
func (s *Server) withHunt(in wire.ProofChoice, plan *poolPlan, work func(hunt) error) error {
	return s.asOwner(func(v *rule.View, own identity.Account) error {
		proof, err := findSybilProof(v, in.Proof)
		if err != nil {
			return err
		}
		secret, err := s.proofSecrets().For(proof, in.Secret)
		if err != nil {
			return err
		}
		plan.proof, plan.before = hexOf32(proof.ID), func() error { return s.proofSecrets().Keep(secret) }
		return work(hunt{v, own, proof, secret})
	})
}

func (s *Server) proofSecret(_ context.Context, in *withBody[wire.ProofChoice]) (answer wire.ProofSecret, err error) {
	err = s.withHunt(wire.ProofChoice{Proof: in.Body.Proof}, &poolPlan{}, func(h hunt) error {
		answer = wire.ProofSecret{Proof: hexOf32(h.proof.ID), Secret: hexOf32(h.secret)}
		return nil
	})
	return answer, poolFailure(err)
}

func (s *Server) planStart(in wire.PoolChoice, plan *poolPlan) error {
	plan.before = func() error {
		return s.asOwner(func(v *rule.View, own identity.Account) error {
			secret, err := s.proofSecrets().Fresh(v, in.Pool, own)
			hash := pool.SecretHash(secret)
			plan.draft, plan.proof = pool.InitiateDraft(in.Pool, hash), hexOf32(pool.ProofID(in.Pool, own, hash))
			plan.summary = "The proof has started, and this node keeps its secret."
			return err
		})
	}
	plan.after = func() error { return s.proofSecrets().Sent(in.Pool) }
	return s.asOwner(func(v *rule.View, own identity.Account) error {
		p, err := pool.Named(v, in.Pool)
		if err == nil {
			plan.warning, err = hunter.StartWarning(v, p, own)
		}
		return err
	})
}

func (s *Server) planEnroll(in wire.ProofChoice, plan *poolPlan) error {
	return s.withHunt(in, plan, func(h hunt) error {
		place, placed, err := pool.PlaceOf(h.view, h.proof.Pool, h.own)
		if !placed || place.Destroyed {
			return cmp.Or[error](err, refusal.New(pool.NoPlace, "%s has no place in %s to enroll", h.own.Words(), h.proof.Pool))
		}
		plan.draft = pool.EnrollDraft(h.proof.ID, pool.EnrollmentHash(place.Identifier, h.secret))
		plan.summary = "Your place is enrolled, and this node keeps the secret."
		plan.warning, err = hunter.EnrollWarning(h.view, h.proof, place)
		return err
	})
}

func (s *Server) planSteal(in wire.ProofChoice, plan *poolPlan) error {
	return s.withHunt(in, plan, func(h hunt) (err error) {
		plan.draft, plan.summary = pool.StealDraft(h.proof.ID, h.secret), "You have taken the deposits, and the proof has ended."
		plan.warning, err = hunter.StealWarning(h.proof)
		return err
	})
}

func (s *Server) planClaim(in wire.ProofChoice, plan *poolPlan) error {
	var id rule.Hex32
	err := s.node.View(func(v *rule.View) error {
		proof, err := findSybilProof(v, in.Proof)
		id = proof.ID
		return err
	})
	if err != nil {
		return err
	}
	if err := hunter.CheckReveal(s.node, id); err != nil {
		return err
	}
	in.Proof = hexOf32(id) // a number may pass to another proof meanwhile
	return s.withHunt(in, plan, func(h hunt) (err error) {
		if plan.warning, err = hunter.ClaimWarning(h.view, h.proof, h.secret); err != nil {
			return err
		}
		participant, err := hunter.Claimant(h.view, h.proof, h.own, h.secret)
		if err == nil && h.proof.Claims > 0 && !in.Replace {
			return refusal.New(hunter.ClaimStands, "%s has claimed %s credits already, and another claim would cut the payment to %s; if you mean that, claim with --replace",
				h.proof.Payee.Words(), h.proof.Payment(), h.proof.NextPayment())
		}
		plan.draft = pool.ClaimDraft(id, h.secret, participant)
		plan.summary = fmt.Sprintf("The secret is revealed, and you have claimed for %s.", participant.Words())
		return err
	})
}
