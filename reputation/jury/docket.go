package jury

import (
	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/reputation/rule"
)

// OpenAgainst counts the reports about an identity that await their first verdict.
func OpenAgainst(v *rule.View, a identity.Account) (int64, error) {
	d, _, err := dockets.Get(v, a[:])
	return d.Against, err
}

// Counts is what stands against an identity.
type Counts struct{ Convictions, MaliciousReports, OpenCases int64 }

// CountsOf reads one record, however many marks the identity has.
func CountsOf(v *rule.View, a identity.Account) (Counts, error) {
	d, _, err := dockets.Get(v, a[:])
	return Counts{Convictions: d.Convictions, MaliciousReports: d.MaliciousReports, OpenCases: d.Against}, err
}

func countMarks(c *rule.Change, a identity.Account, kind MarkKind, n int64) error {
	switch kind {
	case Conviction:
		return update(c, dockets, func(d *docket) { d.Convictions += n }, a[:])
	case MaliciousReport:
		return update(c, dockets, func(d *docket) { d.MaliciousReports += n }, a[:])
	default:
		return nil
	}
}
