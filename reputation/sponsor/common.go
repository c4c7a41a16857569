package sponsor

import (
	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/chain/refusal"
	"github.com/repute-net/repute/reputation/rule"
	"github.com/repute-net/repute/reputation/trust"
	"github.com/repute-net/repute/reputation/wot"
)

// One rating moves trust to a fresh key, so trust alone would give its holder
// new places and a clean record at will. Only a sponsor that can't be replaced so
// is independent. The others also answer together, as if they were one sponsor.

// common is the account, nobody's, under which their joint budget and newcomers are filed.
var common identity.Account

const wayToIndependence = "membership of the web of trust, or a founder's positive rating, lets a sponsor answer for itself alone"

// sharesBudget reports whether a sponsor is neither a member of the web of trust,
// nor a founder, nor rated above 0 by one.
func sharesBudget(v *rule.View, sponsor identity.Account) (bool, error) {
	if v.Params.SponsorCommonBudget == 0 {
		return false, nil
	}
	if member, err := wot.IsMember(v, sponsor); err != nil || member {
		return false, err
	}
	founders, err := trust.Founders(v)
	if err != nil {
		return false, err
	}
	for _, founder := range founders {
		if named, err := names(v, founder, sponsor); err != nil || named {
			return false, err
		}
	}
	return true, nil
}

// names reports whether a founder is the sponsor, or praises it and is not revoked.
func names(v *rule.View, founder, sponsor identity.Account) (bool, error) {
	if founder == sponsor {
		return true, nil
	}
	if value, err := trust.RatingOf(v, founder, sponsor); err != nil || value <= 0 {
		return false, err
	}
	amount, err := trust.Of(v, founder)
	return amount > 0, err
}

// qualifyInCommon refuses a sponsor who shares a record that has too many strikes.
func qualifyInCommon(v *rule.View, table rule.Table, h *rule.Holder) error {
	if shares, err := sharesBudget(v, h.Account); err != nil || !shares {
		return err
	}
	strikes, err := countStrikes(v, table, common)
	if err == nil && strikes >= v.Params.SponsorMaxStrikes {
		return refusal.New(Suspended, "%s shares the common budget, %d of whose newcomers were found abusive; %s", h, strikes, wayToIndependence)
	}
	return err
}

// commonBudget returns the budget that a sponsor shares, or nil.
func commonBudget(v *rule.View, sponsor identity.Account) (*budget, error) {
	if shares, err := sharesBudget(v, sponsor); err != nil || !shares {
		return nil, err
	}
	b, _, err := budgets.Get(v, common[:])
	return &b, err
}

// takeInCommon takes a place from the budget that a sponsor shares, if it does.
func takeInCommon(v *rule.View, h *rule.Holder, shared *budget) error {
	if shared == nil {
		return nil
	}
	if wait := shared.Places.Spend(v.Block.Time, v.Params.SponsorIntervalSeconds*1000, v.Params.SponsorSavings); wait > 0 {
		return refusal.New(rule.RateLimited, "%s shares the common budget, which earns its next place in %d s; %s", h, rule.Seconds(wait), wayToIndependence)
	}
	return nil
}
