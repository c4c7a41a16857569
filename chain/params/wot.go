package params

// MaxFounderCertifications keeps the first state inside one transaction.
const MaxFounderCertifications = 5000

// Wot holds the constants of the web of trust. The first nine keep Duniter's
// names, and their times are in seconds.
type Wot struct {
	SigQty      int64 `json:"sigQty"`
	SigStock    int64 `json:"sigStock"`
	SigPeriod   int64 `json:"sigPeriod"`
	SigValidity int64 `json:"sigValidity"`
	SigWindow   int64 `json:"sigWindow"`
	IdtyWindow  int64 `json:"idtyWindow"`
	MsValidity  int64 `json:"msValidity"`
	XPercent    int64 `json:"xpercent"`
	StepMax     int64 `json:"stepMax"`

	WotOlderRule       int64 `json:"wot_older_rule"`
	WotSeniorPercent   int64 `json:"wot_senior_percent"`
	WotEvaluations     int64 `json:"wot_evaluations"`
	WotBlockEvents     int64 `json:"wot_block_events"`
	WotSweep           int64 `json:"wot_sweep"`
	WotMaxWaiting      int64 `json:"wot_max_waiting"`
	WotRetrySeconds    int64 `json:"wot_retry_seconds"`
	WotRenewalSeconds  int64 `json:"wot_renewal_seconds"`
	WotIntervalSeconds int64 `json:"wot_interval_seconds"`
	WotSavings         int64 `json:"wot_savings"`
	WotFounderLinks    int64 `json:"wot_founder_links"`
	WotJournal         int64 `json:"wot_journal"`
	CertificationValue int64 `json:"certification_value"`
}

var wotSettings = []setting{
	{"sigQty", func(p *Params) *int64 { return &p.SigQty }, 5, 2, 1, 32},
	{"sigStock", func(p *Params) *int64 { return &p.SigStock }, 100, 100, 1, 10_000},
	{"sigPeriod", func(p *Params) *int64 { return &p.SigPeriod }, 432_000, 2, 0, 10 * year},
	{"sigValidity", func(p *Params) *int64 { return &p.SigValidity }, 63_115_200, 3600, 1, 100 * year},
	{"sigWindow", func(p *Params) *int64 { return &p.SigWindow }, 5_259_600, 120, 1, 100 * year},
	{"idtyWindow", func(p *Params) *int64 { return &p.IdtyWindow }, 5_259_600, 600, 1, 100 * year},
	{"msValidity", func(p *Params) *int64 { return &p.MsValidity }, 31_557_600, 1800, 1, 100 * year},
	{"xpercent", func(p *Params) *int64 { return &p.XPercent }, 80, 80, 0, 100},
	{"stepMax", func(p *Params) *int64 { return &p.StepMax }, 5, 5, 1, 32},
	{"wot_older_rule", func(p *Params) *int64 { return &p.WotOlderRule }, 0, 0, 0, 1},
	{"wot_senior_percent", func(p *Params) *int64 { return &p.WotSeniorPercent }, 50, 50, 0, 100},
	{"wot_evaluations", func(p *Params) *int64 { return &p.WotEvaluations }, 4, 4, 1, 200},
	{"wot_block_events", func(p *Params) *int64 { return &p.WotBlockEvents }, 500, 500, 1, 1000},
	{"wot_sweep", func(p *Params) *int64 { return &p.WotSweep }, 100, 100, 1, 500},
	{"wot_max_waiting", func(p *Params) *int64 { return &p.WotMaxWaiting }, 20, 20, 0, 100},
	{"wot_retry_seconds", func(p *Params) *int64 { return &p.WotRetrySeconds }, day, 5, 1, year},
	{"wot_renewal_seconds", func(p *Params) *int64 { return &p.WotRenewalSeconds }, 30 * day, 1, 1, year},
	{"wot_interval_seconds", func(p *Params) *int64 { return &p.WotIntervalSeconds }, 3600, 1, 1, year},
	{"wot_savings", func(p *Params) *int64 { return &p.WotSavings }, 30, 100, 1, 1000},
	{"wot_founder_links", func(p *Params) *int64 { return &p.WotFounderLinks }, 16, 16, 1, 32},
	{"wot_journal", func(p *Params) *int64 { return &p.WotJournal }, 4096, 4096, 1, 1 << 16},
	{"certification_value", func(p *Params) *int64 { return &p.CertificationValue }, 2, 2, 0, 10},
}
