package params

// Vouch holds the constants of vouching that no ruleset can change.
type Vouch struct {
	VouchGraceSeconds int64 `json:"vouch_grace_seconds"`
	VouchHalfLives    int64 `json:"vouch_half_lives"`
	VouchFlaggedDaily int64 `json:"vouch_flagged_daily"`
	VouchValue        int64 `json:"vouch_value"`
	VouchSweep        int64 `json:"vouch_sweep"`
}

var vouchSettings = []setting{
	// Under half a month, so that no more than two epochs are ever open.
	{"vouch_grace_seconds", func(p *Params) *int64 { return &p.VouchGraceSeconds }, day, 600, 0, 7 * day},
	{"vouch_half_lives", func(p *Params) *int64 { return &p.VouchHalfLives }, 10, 10, 1, 20},
	{"vouch_flagged_daily", func(p *Params) *int64 { return &p.VouchFlaggedDaily }, 5, 5, 1, 100},
	{"vouch_value", func(p *Params) *int64 { return &p.VouchValue }, 2, 2, 0, 10},
	{"vouch_sweep", func(p *Params) *int64 { return &p.VouchSweep }, 500, 500, 1, 5000},
}
