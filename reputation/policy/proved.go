package policy

import (
	"slices"
	"time"

	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/reputation"
	"github.com/repute-net/repute/reputation/rule"
)

// Scores is what a checkpoint signs beside the state.
type Scores interface {
	rule.Table
	// Expired returns an account's count in wot.Expired.
	Expired(identity.Account) int64
}

// GatherProved is Gather for a checkpoint's state, read through proofs and at the
// checkpoint's time. It reads only the kinds of evidence that the policy names, and
// never scans. scores stands in for the period's table.
func (p *Policy) GatherProved(ledger *reputation.Ledger, scores Scores, key identity.PublicKey, now time.Time) (Subject, error) {
	s, err := subjectOf(ledger, key, now)
	if err != nil {
		return s, err
	}
	view := ledger.View()
	view.Accounts = atCheckpoint{view.Accounts, scores}
	for _, kind := range gatherers {
		if !slices.ContainsFunc(p.used, func(f *fact) bool { return slices.Contains(kind.facts, f) }) {
			continue
		}
		if err := kind.gather(&s, view); err != nil {
			return s, err
		}
	}
	err = s.gatherPools(view, p.pools)
	return s, err
}

type atCheckpoint struct {
	rule.Accounts
	scores Scores
}

func (c atCheckpoint) Table() (rule.Table, error) { return c.scores, nil }
