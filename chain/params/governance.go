package params

// Governance holds the limits on proposing rulesets.
type Governance struct {
	RulesetProposalDays            int64 `json:"ruleset_proposal_days"`
	RulesetProposalIntervalSeconds int64 `json:"ruleset_proposal_interval_seconds"`
	RulesetProposalSavings         int64 `json:"ruleset_proposal_savings"`
}

var governanceSettings = []setting{
	{"ruleset_proposal_days", func(p *Params) *int64 { return &p.RulesetProposalDays }, 30, 360, 1, maxRulesetDays},
	{"ruleset_proposal_interval_seconds", func(p *Params) *int64 { return &p.RulesetProposalIntervalSeconds }, day, 10, 1, year},
	{"ruleset_proposal_savings", func(p *Params) *int64 { return &p.RulesetProposalSavings }, 3, 3, 1, 100},
}
