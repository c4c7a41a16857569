package api

import (
	"cmp"
	"encoding/hex"
	"strconv"
	"strings"

	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/chain/refusal"
	"github.com/repute-net/repute/node/hunter"
	"github.com/repute-net/repute/node/wire"
	"github.com/repute-net/repute/reputation/pool"
	"github.com/repute-net/repute/reputation/rule"
)

type sybilProofInput struct {
	ID string `path:"id" doc:"The proof's ID, or POOL:NUMBER."`
}

type participantsInput struct {
	ID    string `path:"id" doc:"The proof's ID, or POOL:NUMBER."`
	After string `query:"after" maxLength:"64" doc:"The next of the page before."`
}

func hexOf32(h rule.Hex32) string { return hex.EncodeToString(h[:]) }

// findSybilProof never quotes what it was given, which may be a misplaced secret.
func findSybilProof(v *rule.View, ref string) (pool.Proof, error) {
	ref = strings.ToLower(strings.TrimSpace(ref))
	if id := new(rule.Hex32); id.UnmarshalText([]byte(ref)) == nil {
		p, err := pool.ProofOf(v, *id)
		if refusal.CodeOf(err) == pool.NoSuchProof {
			err = refusal.New(pool.NoSuchProof, "no proof has that ID; `repute pool proofs POOL` lists those that this node knows")
		}
		return p, err
	}
	name, digits, _ := strings.Cut(ref, ":")
	number, err := strconv.ParseUint(digits, 10, 63)
	if err != nil {
		return pool.Proof{}, malformed("name a proof by the 64 hex digits of its ID, or as POOL:NUMBER, such as club:1")
	}
	if _, err := pool.Named(v, name); err != nil {
		return pool.Proof{}, err
	}
	found, err := pool.Proofs(v, name, number+1, 1)
	if err != nil || len(found) == 0 || found[0].Number != number {
		return pool.Proof{}, cmp.Or[error](err, refusal.New(pool.NoSuchProof, "%s has no proof number %d", name, number))
	}
	return found[0], nil
}

func getSybilProof(v *rule.View, in *sybilProofInput) (wire.SybilProof, error) {
	p, err := findSybilProof(v, in.ID)
	if err != nil {
		return wire.SybilProof{}, err
	}
	return describeSybilProof(v, p)
}

func listPoolProofs(v *rule.View, in *poolListInput) (page wire.Page[wire.SybilProof], err error) {
	if _, err := pool.Named(v, in.Name); err != nil {
		return page, err
	}
	before, err := strconv.ParseUint(cmp.Or(in.After, "0"), 10, 63)
	if err != nil {
		return page, malformed("after: give the next of the page before")
	}
	return poolPage(v, func(limit int) ([]pool.Proof, error) { return pool.Proofs(v, in.Name, before, limit) },
		func(p pool.Proof) string { return strconv.FormatUint(p.Number, 10) }, describeSybilProof)
}

func listProofParticipants(v *rule.View, in *participantsInput) (page wire.Page[wire.ProofParticipant], err error) {
	p, err := findSybilProof(v, in.ID)
	if err != nil {
		return page, err
	}
	after, err := accountCursor(in.After)
	if err != nil {
		return page, err
	}
	return poolPage(v, func(limit int) ([]pool.Participant, error) { return pool.Participants(v, p.ID, after, limit) },
		func(e pool.Participant) string { return e.Account.String() },
		func(v *rule.View, e pool.Participant) (out wire.ProofParticipant, err error) {
			out = wire.ProofParticipant{Identifier: e.Identifier, Claim: e.Claim}
			if p.Claims > 0 {
				out.Valid = &e.Valid
			}
			out.Name, err = nameOf(v, e.Account)
			return out, err
		})
}

func describeSybilProof(v *rule.View, p pool.Proof) (out wire.SybilProof, err error) {
	out = wire.SybilProof{
		ID: hexOf32(p.ID), Pool: p.Pool, Number: p.Number, SecretHash: hexOf32(p.SecretHash),
		Stage: string(p.Stage), Ended: p.Stage.Ended(),
		StartedAt: p.StartedAt / 1000, EnrollmentEndsAt: hunter.EnrollmentEnd(v, p) / 1000, Until: p.Until / 1000,
		Enrolled: p.Enrolled, Valid: p.Valid, Claims: p.Claims,
		Deposits: p.Deposits.String(), Fees: p.Fees.String(), Reward: p.Reward.String(), Payment: p.Payment().String(),
	}
	if p.Payee != (identity.Account{}) {
		payee, err := nameOf(v, p.Payee)
		if err != nil {
			return out, err
		}
		out.Payee = &payee
	}
	out.Initiator, err = nameOf(v, p.Initiator)
	return out, err
}
