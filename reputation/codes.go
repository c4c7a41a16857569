package reputation

import (
	"github.com/repute-net/repute/chain/refusal"
	"github.com/repute-net/repute/reputation/rule"
)

// The codes with which the rules refuse an event.
const (
	NotRegistered                  = rule.NotRegistered
	Revoked                        = rule.Revoked
	WordsTaken        refusal.Code = "words_taken"
	AlreadyRegistered refusal.Code = "already_registered"
	Underpriced       refusal.Code = "underpriced"
	StaleSeed         refusal.Code = "stale_seed"

	StalePresence   refusal.Code = "stale_presence"
	PresenceTooSoon refusal.Code = "presence_too_soon"

	SelfChallenge    refusal.Code = "self_challenge"
	AlteredTerms     refusal.Code = "altered_terms"
	TargetAbsent     refusal.Code = "target_absent"
	ChallengePending refusal.Code = "challenge_pending"
	TooSoon          refusal.Code = "too_soon"
	NoAllowance      refusal.Code = "no_allowance"

	NotYourChallenge refusal.Code = "not_your_challenge"
	ChallengeClosed  refusal.Code = "challenge_closed"
	ChallengeExpired refusal.Code = "challenge_expired"
	WrongSolution    refusal.Code = "wrong_solution"

	NoSuchChallenge    refusal.Code = "no_such_challenge"
	ChallengeStillOpen refusal.Code = "challenge_still_open"
	ChallengeLapsed    refusal.Code = "challenge_lapsed"
)
