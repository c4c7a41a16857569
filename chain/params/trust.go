package params

// Trust holds the constants of ratings and of the scoring period's table.
// Amounts of trust are in millionths.
type Trust struct {
	ScoringPeriodBlocks int64 `json:"scoring_period_blocks"`
	ScoringLagBlocks    int64 `json:"scoring_lag_blocks"`

	RatingIntervalSeconds int64 `json:"rating_interval_seconds"`
	RatingSavings         int64 `json:"rating_savings"`
	MaxRatings            int64 `json:"max_ratings"`

	PreTrust        int64 `json:"pre_trust"`
	TrustFullWeight int64 `json:"trust_full_weight"`
	DistrustWeight  int64 `json:"distrust_weight"`
	TrustFullVoice  int64 `json:"trust_full_voice"`
	TrustSteps      int64 `json:"trust_steps"`
	TrustReach      int64 `json:"trust_reach"`

	RoutingTrust   int64 `json:"routing_trust"`
	StorageTrust   int64 `json:"storage_trust"`
	WitnessTrust   int64 `json:"witness_trust"`
	BootstrapTrust int64 `json:"bootstrap_trust"`
}

var trustSettings = []setting{
	{"scoring_period_blocks", func(p *Params) *int64 { return &p.ScoringPeriodBlocks }, 5760, 10, 1, million},
	{"scoring_lag_blocks", func(p *Params) *int64 { return &p.ScoringLagBlocks }, 240, 3, 1, 10000},
	{"rating_interval_seconds", func(p *Params) *int64 { return &p.RatingIntervalSeconds }, 1800, 2, 1, year},
	{"rating_savings", func(p *Params) *int64 { return &p.RatingSavings }, 50, 50, 1, 10000},
	{"max_ratings", func(p *Params) *int64 { return &p.MaxRatings }, 1000, 1000, 1, million},
	{"pre_trust", func(p *Params) *int64 { return &p.PreTrust }, 100_000, 100_000, 1, million},
	{"trust_full_weight", func(p *Params) *int64 { return &p.TrustFullWeight }, 10, 10, 0, million},
	{"distrust_weight", func(p *Params) *int64 { return &p.DistrustWeight }, 2, 2, 0, 12},
	{"trust_full_voice", func(p *Params) *int64 { return &p.TrustFullVoice }, 10_000, 10_000, 0, million},
	{"trust_steps", func(p *Params) *int64 { return &p.TrustSteps }, 200, 200, 1, 10000},
	{"trust_reach", func(p *Params) *int64 { return &p.TrustReach }, 5, 5, 0, 100},
	{"routing_trust", func(p *Params) *int64 { return &p.RoutingTrust }, 100_000, 100_000, 1, million},
	{"storage_trust", func(p *Params) *int64 { return &p.StorageTrust }, 200_000, 200_000, 1, million},
	{"witness_trust", func(p *Params) *int64 { return &p.WitnessTrust }, 300_000, 300_000, 1, million},
	{"bootstrap_trust", func(p *Params) *int64 { return &p.BootstrapTrust }, 500_000, 500_000, 1, million},
}
