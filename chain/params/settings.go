package params

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
)

const (
	day     = 24 * 60 * 60
	year    = 365 * day
	million = 1_000_000
)

// setting describes one parameter. The bounds keep every product of
// parameters inside an int64, and the largest block inside one transaction.
type setting struct {
	name           string
	field          func(*Params) *int64
	standard, fast int64
	least, most    int64
}

var settings = slices.Concat(
	coreSettings,
	trustSettings,
	custodySettings,
	sponsorSettings,
	creditSettings,
	wotSettings,
	poolSettings,
	credentialSettings,
	vouchSettings,
	jurySettings,
	governanceSettings,
	committeeSettings,
	retentionSettings,
	anonSettings,
)

var coreSettings = []setting{
	{"block_seconds", func(p *Params) *int64 { return &p.BlockSeconds }, 15, 1, 1, day},
	{"max_drift_seconds", func(p *Params) *int64 { return &p.MaxDriftSeconds }, 60, 5, 1, day},
	{"initial_difficulty", func(p *Params) *int64 { return &p.InitialDifficulty }, 1 << 22, 1 << 18, 1, 1 << 50},
	{"min_difficulty", func(p *Params) *int64 { return &p.MinDifficulty }, 1 << 16, 1 << 10, 1, 1 << 50},
	{"retarget_blocks", func(p *Params) *int64 { return &p.RetargetBlocks }, 60, 30, 2, 1000},
	{"max_block_events", func(p *Params) *int64 { return &p.MaxBlockEvents }, 2000, 2000, 1, 2000},
	{"event_window_seconds", func(p *Params) *int64 { return &p.EventWindowSeconds }, 7200, 7200, 10, year},
	{"registration_bits", func(p *Params) *int64 { return &p.RegistrationBits }, 20, 20, 0, 48},
	{"registration_drain", func(p *Params) *int64 { return &p.RegistrationDrain }, 4, 4, 1, million},
	{"registration_per_bit", func(p *Params) *int64 { return &p.RegistrationPerBit }, 1024, 1024, 1, 1 << 40},
	{"seed_age_seconds", func(p *Params) *int64 { return &p.SeedAgeSeconds }, 3600, 3600, 1, year},
	{"day_seconds", func(p *Params) *int64 { return &p.DaySeconds }, day, 10, 1, day},
	{"maturation_blocks", func(p *Params) *int64 { return &p.MaturationBlocks }, 5760, 10, 0, 100 * million},
	{"start_balance", func(p *Params) *int64 { return &p.StartBalance }, 100, 100, 1, million},
	{"solve_reward", func(p *Params) *int64 { return &p.SolveReward }, 10, 10, 0, million},
	{"ignore_penalty", func(p *Params) *int64 { return &p.IgnorePenalty }, 15, 15, 0, million},
	{"auth_threshold", func(p *Params) *int64 { return &p.AuthThreshold }, 1, 1, 1, million},
	{"decay_amount", func(p *Params) *int64 { return &p.DecayAmount }, 2, 2, 0, million},
	{"decay_tick_seconds", func(p *Params) *int64 { return &p.DecayTickSeconds }, 3600, 30, 1, year},
	{"challenge_bits", func(p *Params) *int64 { return &p.ChallengeBits }, 14, 14, 0, 32},
	{"challenge_interval_seconds", func(p *Params) *int64 { return &p.ChallengeIntervalSeconds }, 120, 4, 1, day},
	{"challenge_window_seconds", func(p *Params) *int64 { return &p.ChallengeWindowSeconds }, 300, 10, 1, day},
	{"challenge_window_blocks", func(p *Params) *int64 { return &p.ChallengeWindowBlocks }, 10, 3, 1, 10000},
	{"challenge_savings", func(p *Params) *int64 { return &p.ChallengeSavings }, 3, 3, 1, 100},
	{"challenges_per_target", func(p *Params) *int64 { return &p.ChallengesPerTarget }, 4, 4, 1, 1000},
	{"stretch_millis", func(p *Params) *int64 { return &p.StretchMillis }, 200, 200, 0, 60000},
	{"member_stretch_millis", func(p *Params) *int64 { return &p.MemberStretchMillis }, 800, 800, 0, million},
	{"lease_intervals", func(p *Params) *int64 { return &p.LeaseIntervals }, 30, 30, 2, 1000},
	{"presence_savings", func(p *Params) *int64 { return &p.PresenceSavings }, 5, 5, 1, 100},
	{"lease_sweep", func(p *Params) *int64 { return &p.LeaseSweep }, 500, 500, 1, 2000},
}

// Set changes one parameter, given as NAME=VALUE. Case and underscores in the
// name do not matter. A time that must outlast it is lengthened to fit.
func (p *Params) Set(assignment string) error {
	name, text, ok := strings.Cut(assignment, "=")
	if !ok {
		return fmt.Errorf("%q is not of the form NAME=VALUE", assignment)
	}
	name, text = strings.TrimSpace(name), strings.TrimSpace(text)
	names := make([]string, len(settings))
	for i, s := range settings {
		names[i] = s.name
		if !SameName(s.name, name) {
			continue
		}
		value, err := strconv.ParseInt(text, 10, 64)
		if err != nil {
			return fmt.Errorf("%s must be a whole number, not %q", name, text)
		}
		if err := s.check(value); err != nil {
			return err
		}
		*s.field(p) = value
		p.stretchAnon(s.name)
		return nil
	}
	return fmt.Errorf("there is no parameter %q; the parameters are %s", name, strings.Join(names, ", "))
}

// SameName reports whether two spellings name one parameter.
func SameName(a, b string) bool { return plain(strings.TrimSpace(a)) == plain(strings.TrimSpace(b)) }

func plain(name string) string { return strings.ToLower(strings.ReplaceAll(name, "_", "")) }

func (s setting) check(value int64) error {
	if value < s.least || value > s.most {
		return fmt.Errorf("%s must be between %d and %d, not %d", s.name, s.least, s.most, value)
	}
	return nil
}

func (p *Params) validate() error {
	for _, s := range settings {
		if err := s.check(*s.field(p)); err != nil {
			return err
		}
	}
	if p.InitialDifficulty < p.MinDifficulty {
		return fmt.Errorf("initial_difficulty (%d) is below min_difficulty (%d)", p.InitialDifficulty, p.MinDifficulty)
	}
	if p.StartBalance < p.AuthThreshold {
		return fmt.Errorf("start_balance (%d) is below auth_threshold (%d), so nobody could authenticate", p.StartBalance, p.AuthThreshold)
	}
	return p.validateAnon()
}
