package params

// Jury holds the constants of reports, juries and appeals that are not in the
// ruleset. Trust and severity are in millionths.
type Jury struct {
	ReportBits          int64 `json:"report_bits"`
	ReportFlaggedBits   int64 `json:"report_flagged_bits"`
	ReportsPerDay       int64 `json:"reports_per_day"`
	ReportMinTrust      int64 `json:"report_min_trust"`
	ReportRepeatSeconds int64 `json:"report_repeat_seconds"`
	ReportOpenBy        int64 `json:"report_open_by"`
	ReportOpenAgainst   int64 `json:"report_open_against"`
	MaliciousCost       int64 `json:"malicious_cost"`
	MaliciousSeverity   int64 `json:"malicious_severity"`

	JurySeedBlocks    int64 `json:"jury_seed_blocks"`
	JuryDrawSeconds   int64 `json:"jury_draw_seconds"`
	JuryCommitSeconds int64 `json:"jury_commit_seconds"`
	JuryRevealSeconds int64 `json:"jury_reveal_seconds"`
	JuryWindowBlocks  int64 `json:"jury_window_blocks"`
	JuryOversample    int64 `json:"jury_oversample"`
	JuryDoublings     int64 `json:"jury_doublings"`
	JuryNeighbours    int64 `json:"jury_neighbours"`
	JurySweep         int64 `json:"jury_sweep"`

	JurorKeySeconds int64 `json:"juror_key_seconds"`
	JurorReward     int64 `json:"juror_reward"`
	JurorDissent    int64 `json:"juror_dissent"`
	JurorAbsence    int64 `json:"juror_absence"`
	JurorFloor      int64 `json:"juror_floor"`

	PleaIntervalSeconds int64 `json:"plea_interval_seconds"`
	PleasPerBit         int64 `json:"pleas_per_bit"`
	ReinstateBalance    int64 `json:"reinstate_balance"`
}

var jurySettings = []setting{
	{"report_bits", func(p *Params) *int64 { return &p.ReportBits }, 20, 12, 0, 40},
	{"report_flagged_bits", func(p *Params) *int64 { return &p.ReportFlaggedBits }, 4, 4, 0, 24},
	{"reports_per_day", func(p *Params) *int64 { return &p.ReportsPerDay }, 3, 3, 1, 100},
	{"report_min_trust", func(p *Params) *int64 { return &p.ReportMinTrust }, 100_000, 100_000, 0, million},
	{"report_repeat_seconds", func(p *Params) *int64 { return &p.ReportRepeatSeconds }, 90 * day, 120, 1, 10 * year},
	{"report_open_by", func(p *Params) *int64 { return &p.ReportOpenBy }, 3, 3, 1, 1000},
	{"report_open_against", func(p *Params) *int64 { return &p.ReportOpenAgainst }, 3, 3, 1, 1000},
	{"malicious_cost", func(p *Params) *int64 { return &p.MaliciousCost }, 25, 25, 0, million},
	{"malicious_severity", func(p *Params) *int64 { return &p.MaliciousSeverity }, 400_000, 400_000, 0, million},
	{"jury_seed_blocks", func(p *Params) *int64 { return &p.JurySeedBlocks }, 4, 1, 1, 10000},
	{"jury_draw_seconds", func(p *Params) *int64 { return &p.JuryDrawSeconds }, day, 10, 1, year},
	{"jury_commit_seconds", func(p *Params) *int64 { return &p.JuryCommitSeconds }, 3 * day, 180, 1, year},
	{"jury_reveal_seconds", func(p *Params) *int64 { return &p.JuryRevealSeconds }, day, 60, 1, year},
	{"jury_window_blocks", func(p *Params) *int64 { return &p.JuryWindowBlocks }, 1000, 5, 1, million},
	{"jury_oversample", func(p *Params) *int64 { return &p.JuryOversample }, 2, 2, 1, 1000},
	{"jury_doublings", func(p *Params) *int64 { return &p.JuryDoublings }, 24, 24, 0, 32},
	{"jury_neighbours", func(p *Params) *int64 { return &p.JuryNeighbours }, 256, 256, 1, 4096},
	{"jury_sweep", func(p *Params) *int64 { return &p.JurySweep }, 50, 50, 1, 1000},
	{"juror_key_seconds", func(p *Params) *int64 { return &p.JurorKeySeconds }, day, 10, 1, year},
	{"juror_reward", func(p *Params) *int64 { return &p.JurorReward }, 5, 5, 0, million},
	{"juror_dissent", func(p *Params) *int64 { return &p.JurorDissent }, 2, 2, 0, million},
	{"juror_absence", func(p *Params) *int64 { return &p.JurorAbsence }, 10, 10, 0, million},
	{"juror_floor", func(p *Params) *int64 { return &p.JurorFloor }, 50, 50, 1, million},
	{"plea_interval_seconds", func(p *Params) *int64 { return &p.PleaIntervalSeconds }, 30 * day, 120, 1, 10 * year},
	{"pleas_per_bit", func(p *Params) *int64 { return &p.PleasPerBit }, 2, 2, 1, million},
	{"reinstate_balance", func(p *Params) *int64 { return &p.ReinstateBalance }, 50, 50, 1, million},
}
