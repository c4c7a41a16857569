package params

// Pool holds the constants of identity pools. Amounts are in millionths of a credit.
type Pool struct {
	PoolMinFee                int64 `json:"pool_min_fee"`
	PoolMaxFee                int64 `json:"pool_max_fee"`
	PoolCreateIntervalSeconds int64 `json:"pool_create_interval_seconds"`
	PoolCreateSavings         int64 `json:"pool_create_savings"`
	PoolActIntervalSeconds    int64 `json:"pool_act_interval_seconds"`
	PoolActSavings            int64 `json:"pool_act_savings"`
	PoolRequestSeconds        int64 `json:"pool_request_seconds"`
	PoolMaxLinks              int64 `json:"pool_max_links"`
	PoolSweep                 int64 `json:"pool_sweep"`

	ProofDeposit           int64 `json:"proof_deposit"`
	ProofEnrollSeconds     int64 `json:"proof_enroll_seconds"`
	ProofGapSeconds        int64 `json:"proof_gap_seconds"`
	ProofRevealSeconds     int64 `json:"proof_reveal_seconds"`
	ProofWaitSeconds       int64 `json:"proof_wait_seconds"`
	ProofBlockParticipants int64 `json:"proof_block_participants"`
}

var poolSettings = []setting{
	{"pool_min_fee", func(p *Params) *int64 { return &p.PoolMinFee }, million, million, 1, million * million},
	{"pool_max_fee", func(p *Params) *int64 { return &p.PoolMaxFee }, million * million, million * million, 1, million * million},
	{"pool_create_interval_seconds", func(p *Params) *int64 { return &p.PoolCreateIntervalSeconds }, 7 * day, 30, 1, year},
	{"pool_create_savings", func(p *Params) *int64 { return &p.PoolCreateSavings }, 3, 5, 1, 1000},
	{"pool_act_interval_seconds", func(p *Params) *int64 { return &p.PoolActIntervalSeconds }, 600, 2, 1, year},
	{"pool_act_savings", func(p *Params) *int64 { return &p.PoolActSavings }, 20, 20, 1, 1000},
	{"pool_request_seconds", func(p *Params) *int64 { return &p.PoolRequestSeconds }, 7 * day, 600, 1, year},
	{"pool_max_links", func(p *Params) *int64 { return &p.PoolMaxLinks }, 16, 16, 1, 100},
	{"pool_sweep", func(p *Params) *int64 { return &p.PoolSweep }, 100, 100, 1, 200},
	{"proof_deposit", func(p *Params) *int64 { return &p.ProofDeposit }, million, million, 1, million * million},
	{"proof_enroll_seconds", func(p *Params) *int64 { return &p.ProofEnrollSeconds }, 3600, 60, 1, year},
	{"proof_gap_seconds", func(p *Params) *int64 { return &p.ProofGapSeconds }, 300, 2, 1, year},
	{"proof_reveal_seconds", func(p *Params) *int64 { return &p.ProofRevealSeconds }, day, 600, 1, year},
	{"proof_wait_seconds", func(p *Params) *int64 { return &p.ProofWaitSeconds }, 3600, 30, 1, year},
	{"proof_block_participants", func(p *Params) *int64 { return &p.ProofBlockParticipants }, 4000, 4000, 2, 100_000},
}
