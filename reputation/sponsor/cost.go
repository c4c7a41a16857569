package sponsor

import (
	"fmt"

	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/chain/params"
	"github.com/repute-net/repute/chain/refusal"
	"github.com/repute-net/repute/reputation/rule"
)

// A strike is a newcomer who is found abusive while its sponsor answers for it.
// Strikes beyond sponsor_max_strikes cost nothing more, which bounds what an
// enemy can do by smearing newcomers. A sponsor who has that many can bring in
// nobody, so the bound is no licence.

// LiableUntil returns when the sponsor stops answering for the newcomer, in
// Unix milliseconds.
func (s Sponsorship) LiableUntil(p *params.Params) int64 {
	return s.At + p.SponsorLiabilitySeconds*1000
}

func (s Sponsorship) liable(v *rule.View) bool { return v.Block.Time < s.LiableUntil(v.Params) }

// kept returns the share of its trust that a sponsor keeps.
func kept(p *params.Params, strikes int64) int64 {
	return max(rule.One-min(strikes, p.SponsorMaxStrikes)*p.SponsorPenalty, 0)
}

// Charge returns the share of its trust, in millionths, that each sponsor of an
// abusive identity keeps. Any other identity keeps all, and is left out. The
// order of abusive, and repeats in it, change nothing.
func Charge(v *rule.View, abusive []identity.Account) (map[identity.Account]int64, error) {
	strikes, counted := map[identity.Account]int64{}, map[identity.Account]bool{}
	for _, a := range abusive {
		s, sponsored, err := Of(v, a)
		if err != nil {
			return nil, err
		}
		if sponsored && s.liable(v) && !counted[a] {
			counted[a] = true
			strikes[s.Sponsor]++
		}
	}
	shares := make(map[identity.Account]int64, len(strikes))
	for sponsor, n := range strikes {
		shares[sponsor] = kept(v.Params, n)
	}
	return shares, nil
}

func foundAbusive(table rule.Table, a identity.Account) bool {
	return table.Distrusted(a) || table.Convicted(a)
}

// countStrikes reads no more records than the budget allows in one term of liability.
func countStrikes(v *rule.View, table rule.Table, sponsor identity.Account) (strikes int64, err error) {
	err = bySponsor.Scan(v, sponsor[:], nil, func(_ []byte, s Sponsorship) (bool, error) {
		if s.liable(v) && foundAbusive(table, s.Newcomer) {
			strikes++
		}
		return s.liable(v), nil
	})
	return strikes, err
}

// qualify refuses an identity whose standing lets it bring in nobody.
func qualify(v *rule.View, h *rule.Holder) error {
	table, err := v.Table()
	if err != nil {
		return err
	}
	if has := table.Trust(h.Account); has < v.Params.SponsorMinTrust {
		return refusal.New(TooLittleTrust, "%s has trust %s, and a sponsor needs %s; trust comes from the ratings of a network's founders and of those whom they trust",
			h, decimal(has), decimal(v.Params.SponsorMinTrust))
	}
	strikes, err := countStrikes(v, table, h.Account)
	if err == nil && strikes >= v.Params.SponsorMaxStrikes {
		return refusal.New(Suspended, "%s answers for %d newcomers who were found abusive, and can't sponsor until they are fewer than %d",
			h, strikes, v.Params.SponsorMaxStrikes)
	}
	if err != nil {
		return err
	}
	return qualifyInCommon(v, table, h)
}

// decimal rounds down, so that too little never reads as enough.
func decimal(millionths int64) string {
	return fmt.Sprintf("%d.%03d", millionths/rule.One, millionths%rule.One/1000)
}
