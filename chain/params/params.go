// Package params fixes a network: its parameters, its founders and the heights
// at which rule versions start.
package params

import (
	"fmt"
	"time"
)

// Params holds every constant of a rule.
//
// A field that is added later must be tagged omitzero, with 0 for the rule as it
// was, so that a genesis without it keeps its ID. See docs/compatibility.md.
type Params struct {
	BlockSeconds       int64 `json:"block_seconds"`
	MaxDriftSeconds    int64 `json:"max_drift_seconds"`
	InitialDifficulty  int64 `json:"initial_difficulty"`
	MinDifficulty      int64 `json:"min_difficulty"`
	RetargetBlocks     int64 `json:"retarget_blocks"`
	MaxBlockEvents     int64 `json:"max_block_events"`
	EventWindowSeconds int64 `json:"event_window_seconds"`
	// DaySeconds is the length of the days in which a ruleset counts.
	DaySeconds int64 `json:"day_seconds"`

	RegistrationBits   int64 `json:"registration_bits"`
	RegistrationDrain  int64 `json:"registration_drain"`
	RegistrationPerBit int64 `json:"registration_per_bit"`
	SeedAgeSeconds     int64 `json:"seed_age_seconds"`
	MaturationBlocks   int64 `json:"maturation_blocks"`

	StartBalance     int64 `json:"start_balance"`
	SolveReward      int64 `json:"solve_reward"`
	IgnorePenalty    int64 `json:"ignore_penalty"`
	AuthThreshold    int64 `json:"auth_threshold"`
	DecayAmount      int64 `json:"decay_amount"`
	DecayTickSeconds int64 `json:"decay_tick_seconds"`

	ChallengeBits            int64 `json:"challenge_bits"`
	ChallengeIntervalSeconds int64 `json:"challenge_interval_seconds"`
	ChallengeWindowSeconds   int64 `json:"challenge_window_seconds"`
	ChallengeWindowBlocks    int64 `json:"challenge_window_blocks"`
	ChallengeSavings         int64 `json:"challenge_savings"`
	ChallengesPerTarget      int64 `json:"challenges_per_target"`
	StretchMillis            int64 `json:"stretch_millis"`
	MemberStretchMillis      int64 `json:"member_stretch_millis"`
	LeaseIntervals           int64 `json:"lease_intervals"`
	PresenceSavings          int64 `json:"presence_savings"`
	LeaseSweep               int64 `json:"lease_sweep"`

	// The parameters of each feature stand in the same JSON object.
	Trust
	Custody
	Sponsor
	Credit
	Wot
	Pool
	Credential
	Vouch
	Jury
	Governance
	Committee
	Retention
	Anon
}

// BlockInterval is the target time between blocks.
func (p *Params) BlockInterval() time.Duration {
	return time.Duration(p.BlockSeconds) * time.Second
}

// Preset returns the parameters named "standard" or "fast".
func Preset(name string) (Params, error) {
	switch name {
	case "standard":
		return Standard(), nil
	case "fast":
		return Fast(), nil
	}
	return Params{}, fmt.Errorf("there is no preset %q; use standard or fast", name)
}

// Standard returns the parameters for a network that people depend on.
func Standard() Params {
	var p Params
	for _, s := range settings {
		*s.field(&p) = s.standard
	}
	return p
}

// Fast returns parameters under which every rule can be watched in minutes.
func Fast() Params {
	var p Params
	for _, s := range settings {
		*s.field(&p) = s.fast
	}
	return p
}
