package reputation

import (
	"time"

	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/chain/params"
	"github.com/repute-net/repute/reputation/rule"
	"github.com/repute-net/repute/reputation/wot"
)

// The challenge interval stretches with the number present, which bounds the
// traffic. Keys are cheap, so a crowd of them could slow everyone without limit.
// Members of the web of trust are sheltered from that: their interval stretches
// no further than their own number asks.

// IntervalMillis returns the challenge interval while a number of identities are present.
func IntervalMillis(p *params.Params, present uint64) int64 {
	return max(p.ChallengeIntervalSeconds*1000, p.StretchMillis*int64(present))
}

// MemberIntervalMillis returns that of a member of a web of trust of some size.
func MemberIntervalMillis(p *params.Params, present uint64, members int64) int64 {
	common := IntervalMillis(p, present)
	if p.MemberStretchMillis == 0 {
		return common
	}
	return min(common, max(IntervalMillis(p, 0), p.MemberStretchMillis*members))
}

// Interval returns an identity's challenge interval.
func (l *Ledger) Interval(a identity.Account) (time.Duration, error) {
	t, err := l.totals()
	if err != nil {
		return 0, err
	}
	millis, err := l.interval(a, t)
	return time.Duration(millis) * time.Millisecond, err
}

// forgiven returns an allowance without the debt of an interval that has since
// more than halved. Whoever joins the web, or outlasts a crowd, would otherwise
// wait out the crowd's interval.
func (l *Ledger) forgiven(a rule.Allowance, interval, savings int64) rule.Allowance {
	if int64(a)-l.block.Time > 2*savings*interval {
		return 0
	}
	return a
}

// interval reads the web only where membership would make a difference.
func (l *Ledger) interval(a identity.Account, t *totals) (int64, error) {
	common := IntervalMillis(l.params, t.Present)
	if MemberIntervalMillis(l.params, t.Present, 0) == common {
		return common, nil
	}
	v := l.View()
	members, err := wot.Size(v)
	sheltered := MemberIntervalMillis(l.params, t.Present, members)
	if err != nil || members == 0 || sheltered == common {
		return common, err
	}
	if member, err := wot.IsMember(v, a); err != nil || !member {
		return common, err
	}
	return sheltered, nil
}
