// Package finality makes checkpoints final by Casper FFG with aggregate BLS
// signatures, and checks such proofs from the genesis alone. It has no clock,
// goroutine, disk or network. docs/finality.md gives the reasoning.
package finality

import "github.com/repute-net/repute/chain/refusal"

// Why a message is refused.
const (
	Malformed      refusal.Code = "malformed_finality"
	BadKey         refusal.Code = "bad_bls_key"
	BadSignature   refusal.Code = "bad_bls_signature"
	BadBinding     refusal.Code = "bad_binding"
	BadLink        refusal.Code = "bad_link"
	WrongCommittee refusal.Code = "wrong_committee"
	EmptySeat      refusal.Code = "empty_seat"
	NoQuorum       refusal.Code = "no_quorum"
	NotFinal       refusal.Code = "not_final"
	BadHandover    refusal.Code = "bad_handover"
	NoOffence      refusal.Code = "no_offence"
)
