package params

// Committee holds the constants of checkpoints, and of the committee that signs
// them. Days are the ruleset's, and scores and severities are in millionths.
type Committee struct {
	CheckpointBlocks int64 `json:"checkpoint_blocks"`

	CommitteeSeats       int64 `json:"committee_seats"`
	CommitteeMinSeats    int64 `json:"committee_min_seats"`
	CommitteeMinScore    int64 `json:"committee_min_score"`
	CommitteeTermDays    int64 `json:"committee_term_days"`
	CommitteeDrawSeconds int64 `json:"committee_draw_seconds"`
	CommitteeDrawBlocks  int64 `json:"committee_draw_blocks"`
	CommitteeOversample  int64 `json:"committee_oversample"`
	CommitteeDoublings   int64 `json:"committee_doublings"`
	CommitteeKeySeconds  int64 `json:"committee_key_seconds"`
	CommitteeSweep       int64 `json:"committee_sweep"`

	EquivocationDays     int64 `json:"equivocation_days"`
	EquivocationCost     int64 `json:"equivocation_cost"`
	EquivocationSeverity int64 `json:"equivocation_severity"`
}

var committeeSettings = []setting{
	{"checkpoint_blocks", func(p *Params) *int64 { return &p.CheckpointBlocks }, 40, 10, 1, million},
	{"committee_seats", func(p *Params) *int64 { return &p.CommitteeSeats }, 75, 75, 1, 75},
	{"committee_min_seats", func(p *Params) *int64 { return &p.CommitteeMinSeats }, 4, 4, 1, 75},
	{"committee_min_score", func(p *Params) *int64 { return &p.CommitteeMinScore }, 400_000, 100_000, 0, million},
	{"committee_term_days", func(p *Params) *int64 { return &p.CommitteeTermDays }, 30, 30, 1, 3650},
	{"committee_draw_seconds", func(p *Params) *int64 { return &p.CommitteeDrawSeconds }, day, 30, 1, year},
	{"committee_draw_blocks", func(p *Params) *int64 { return &p.CommitteeDrawBlocks }, 1000, 10, 1, million},
	{"committee_oversample", func(p *Params) *int64 { return &p.CommitteeOversample }, 2, 2, 1, 1000},
	{"committee_doublings", func(p *Params) *int64 { return &p.CommitteeDoublings }, 24, 24, 0, 32},
	{"committee_key_seconds", func(p *Params) *int64 { return &p.CommitteeKeySeconds }, day, 10, 1, year},
	{"committee_sweep", func(p *Params) *int64 { return &p.CommitteeSweep }, 10, 10, 1, 1000},
	{"equivocation_days", func(p *Params) *int64 { return &p.EquivocationDays }, 90, 90, 1, 3650},
	{"equivocation_cost", func(p *Params) *int64 { return &p.EquivocationCost }, 500, 500, 0, million},
	{"equivocation_severity", func(p *Params) *int64 { return &p.EquivocationSeverity }, million, million, 0, million},
}
