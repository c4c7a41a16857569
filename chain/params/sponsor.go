package params

// Sponsor holds the constants of sponsoring. Trust and shares of it are in millionths.
type Sponsor struct {
	SponsorMinTrust         int64 `json:"sponsor_min_trust"`
	SponsorIntervalSeconds  int64 `json:"sponsor_interval_seconds"`
	SponsorSavings          int64 `json:"sponsor_savings"`
	SponsorLiabilitySeconds int64 `json:"sponsor_liability_seconds"`
	SponsorPenalty          int64 `json:"sponsor_penalty"`
	SponsorMaxStrikes       int64 `json:"sponsor_max_strikes"`
	SponsorCommonBudget     int64 `json:"sponsor_common_budget"`
	InvitationSeconds       int64 `json:"invitation_seconds"`
	InvitationSweep         int64 `json:"invitation_sweep"`
}

var sponsorSettings = []setting{
	{"sponsor_min_trust", func(p *Params) *int64 { return &p.SponsorMinTrust }, 200_000, 200_000, 1, million},
	{"sponsor_interval_seconds", func(p *Params) *int64 { return &p.SponsorIntervalSeconds }, day, 30, 1, year},
	{"sponsor_savings", func(p *Params) *int64 { return &p.SponsorSavings }, 5, 5, 1, 1000},
	{"sponsor_liability_seconds", func(p *Params) *int64 { return &p.SponsorLiabilitySeconds }, 180 * day, 1800, 1, 10 * year},
	{"sponsor_penalty", func(p *Params) *int64 { return &p.SponsorPenalty }, 100_000, 100_000, 0, million},
	{"sponsor_max_strikes", func(p *Params) *int64 { return &p.SponsorMaxStrikes }, 5, 5, 1, 1000},
	{"sponsor_common_budget", func(p *Params) *int64 { return &p.SponsorCommonBudget }, 1, 1, 0, 1},
	{"invitation_seconds", func(p *Params) *int64 { return &p.InvitationSeconds }, 7 * day, 600, 1, year},
	{"invitation_sweep", func(p *Params) *int64 { return &p.InvitationSweep }, 200, 200, 1, 2000},
}
