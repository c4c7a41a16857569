package params

// Credential holds the constants of anchors and status lists. Shares are in
// millionths, and a day lasts day_seconds.
type Credential struct {
	AnchorsPerHolder        int64 `json:"anchors_per_holder"`
	AnchorIntervalSeconds   int64 `json:"anchor_interval_seconds"`
	AnchorSavings           int64 `json:"anchor_savings"`
	AnnounceIntervalSeconds int64 `json:"announce_interval_seconds"`
	AnnounceSavings         int64 `json:"announce_savings"`
	AnnounceMaxIndexes      int64 `json:"announce_max_indexes"`
	StatusEpochsKept        int64 `json:"status_epochs_kept"`
	IssuerMinWeight         int64 `json:"issuer_min_weight"`
	IssuerPenalty           int64 `json:"issuer_penalty"`
	IssuerRecoveryDays      int64 `json:"issuer_recovery_days"`
	IssuerLiabilityDays     int64 `json:"issuer_liability_days"`
	IssuerMaxBlames         int64 `json:"issuer_max_blames"`
}

var credentialSettings = []setting{
	{"anchors_per_holder", func(p *Params) *int64 { return &p.AnchorsPerHolder }, 16, 16, 1, 64},
	{"anchor_interval_seconds", func(p *Params) *int64 { return &p.AnchorIntervalSeconds }, day, 10, 1, year},
	{"anchor_savings", func(p *Params) *int64 { return &p.AnchorSavings }, 8, 8, 1, 1000},
	{"announce_interval_seconds", func(p *Params) *int64 { return &p.AnnounceIntervalSeconds }, 600, 2, 1, year},
	{"announce_savings", func(p *Params) *int64 { return &p.AnnounceSavings }, 12, 12, 1, 1000},
	{"announce_max_indexes", func(p *Params) *int64 { return &p.AnnounceMaxIndexes }, 256, 256, 1, 512},
	{"status_epochs_kept", func(p *Params) *int64 { return &p.StatusEpochsKept }, 32, 32, 1, 1000},
	{"issuer_min_weight", func(p *Params) *int64 { return &p.IssuerMinWeight }, 200_000, 200_000, 1, million},
	{"issuer_penalty", func(p *Params) *int64 { return &p.IssuerPenalty }, 50_000, 50_000, 0, million},
	{"issuer_recovery_days", func(p *Params) *int64 { return &p.IssuerRecoveryDays }, 180, 180, 1, 3650},
	{"issuer_liability_days", func(p *Params) *int64 { return &p.IssuerLiabilityDays }, 90, 90, 0, 3650},
	{"issuer_max_blames", func(p *Params) *int64 { return &p.IssuerMaxBlames }, 64, 64, 1, 256},
}
