package attack

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/repute-net/repute/chain/params"
	"github.com/repute-net/repute/testnet/rulesim"
)

// settable are the parameters that bear on a scenario, and that steps of days don't hide.
var settable = []string{
	"registration_bits", "registration_drain", "registration_per_bit", "stretch_millis", "member_stretch_millis",
	"sigQty", "sigStock", "stepMax", "xpercent", "wot_senior_percent", "certification_value",
	"pre_trust", "trust_reach", "sponsor_min_trust", "sponsor_common_budget",
}

// rules returns the standard parameters with the changes of Set.
func (o Options) rules() (params.Params, error) {
	p := params.Standard()
	for _, assignment := range o.Set {
		name, _, _ := strings.Cut(assignment, "=")
		if !slices.ContainsFunc(settable, func(known string) bool { return params.SameName(known, name) }) {
			return p, fmt.Errorf("set must be NAME=VALUE for one of %s, not %.40q", strings.Join(settable, ", "), assignment)
		}
		if err := p.Set(assignment); err != nil {
			return p, fmt.Errorf("set %w", err)
		}
	}
	return p, nil
}

// scaled changes the parameters that count blocks or limit one block, and those
// of work, which is accounted for and not done.
func scaled(p params.Params) params.Params {
	p = rulesim.FreeEntry(p)
	p.ScoringPeriodBlocks, p.ScoringLagBlocks, p.MaturationBlocks = stepBlocks, 1, stepBlocks
	p.ChallengeBits, p.ChallengeWindowBlocks = 0, 1
	p.WotEvaluations, p.WotBlockEvents, p.WotSweep = 1<<20, 1<<20, 1<<20
	p.InvitationSweep, p.PoolSweep, p.VouchSweep, p.LeaseSweep = 1<<20, 1<<20, 1<<20, 1<<20
	// A lease outlasts a step, and a step may bring a node two challenges at once.
	p.LeaseIntervals, p.ChallengesPerTarget = (longStep+1)*int64(day/time.Second)/p.ChallengeIntervalSeconds, 1<<40
	// The few who are stored stretch nothing: the intervals of a crowd are worked out apart.
	p.StretchMillis = 0
	return p
}
