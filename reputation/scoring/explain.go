package scoring

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/repute-net/repute/chain/event"
	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/chain/params"
	"github.com/repute-net/repute/reputation/rule"
	"github.com/repute-net/repute/reputation/ruleset"
	"github.com/repute-net/repute/reputation/score"
)

// Anyone may ask for an explanation, so what it reads and lists is bounded.
const (
	maxListed   = 50
	maxExamined = 1000
)

// Item is one thing behind a factor.
type Item struct {
	// Factor is K, A, V, R or T.
	Factor string
	What   string
	// Event is zero for what no single event made, and From for all but a vouch.
	Event event.ID
	From  identity.Account
	// Weight is in millionths, before any cap or root.
	Weight int64
	Why    string
}

// Explanation is a score with all that is behind it.
type Explanation struct {
	rule.Score
	// Ruleset is the one that the table was computed under.
	Ruleset *params.Ruleset
	// Reason says why the score is 0, if it is.
	Reason string
	// Evidence was there when the table was computed, and Pending came later.
	Evidence, Pending []Item
	// Changes say how a table computed now would differ, apart from vouches and time.
	Changes []string
	// Truncated names the factors that have more items than are listed.
	Truncated []string
}

// Explainer explains one identity's scores. The numbers are the table's; the
// items are read from the present state, since to recover the table's own would
// let any caller make the node undo a day of blocks.
type Explainer struct {
	View   *rule.View
	Table  Table
	Person Person
}

// inquiry is one explanation in the making.
type inquiry struct {
	Explainer
	Explanation
	ctx      rule.Context
	basis    basis
	heightOf func(event.ID) (uint64, error)
	// now holds the identity's own evidence, and the marks of the table that remain.
	now *gatherer
}

// Explain explains the score in a context. heightOf finds an event's block.
func (e Explainer) Explain(ctx rule.Context, heightOf func(event.ID) (uint64, error)) (_ Explanation, err error) {
	q := &inquiry{Explainer: e, ctx: ctx, heightOf: heightOf}
	if q.basis, err = e.Table.basis(); err != nil {
		return Explanation{}, err
	}
	if q.Ruleset, err = ruleset.Document(e.View, q.basis.Ruleset); err != nil {
		return Explanation{}, err
	}
	if e.Person.Revoked {
		q.Reason = "it is revoked, and a revoked identity has no score"
		return q.Explanation, nil
	}
	active, err := ruleset.Active(e.View)
	if err != nil {
		return Explanation{}, err
	}
	q.Score, q.now = e.Table.Score(e.Person.Account, ctx), newGatherer(e.View, active, q.basis.Time)
	q.now.addPerson(e.Person)
	for _, step := range []func() error{q.memberships, q.credentials, q.vouches, q.marks, q.age, q.changes} {
		if err := step(); err != nil {
			return Explanation{}, err
		}
	}
	q.Evidence, q.Pending = q.heaviest(q.Evidence), q.heaviest(q.Pending)
	if q.Value == 0 {
		q.Reason = q.whyZero()
	}
	return q.Explanation, nil
}

func (q *inquiry) add(item Item, pending bool) {
	if pending {
		q.Pending = append(q.Pending, item)
	} else {
		q.Evidence = append(q.Evidence, item)
	}
}

func (q *inquiry) truncate(factor string) {
	if !slices.Contains(q.Truncated, factor) {
		q.Truncated = append(q.Truncated, factor)
	}
}

// heaviest orders items by factor and weight, and keeps maxListed of each factor.
func (q *inquiry) heaviest(items []Item) (kept []Item) {
	for _, factor := range []string{"K", "A", "V", "R", "T"} {
		own := slices.DeleteFunc(slices.Clone(items), func(i Item) bool { return i.Factor != factor })
		slices.SortStableFunc(own, func(a, b Item) int { return cmp.Compare(b.Weight, a.Weight) })
		if len(own) > maxListed {
			own = own[:maxListed]
			q.truncate(factor)
		}
		kept = append(kept, own...)
	}
	return kept
}

func (q *inquiry) changes() error {
	result, err := score.Compute(context.Background(), q.now.rules, q.now.Input)
	if err != nil {
		return err
	}
	next := result.Scores[0][q.ctx]
	say := func(format string, args ...any) { q.Changes = append(q.Changes, fmt.Sprintf(format, args...)) }
	if next.K != q.K {
		say("K will go from %s to %s.", params.Decimal(q.K), params.Decimal(next.K))
	}
	if next.A != q.A {
		say("A will go from %s to %s.", params.Decimal(q.A), params.Decimal(next.A))
	}
	if q.now.rules.ID != q.Ruleset.ID {
		say("Ruleset %s has replaced %s.", q.now.rules.ID, q.Ruleset.ID)
	} else if next.R < q.R {
		say("A verdict was overturned, which takes R from %s to %s.", params.Decimal(q.R), params.Decimal(next.R))
	}
	return nil
}

func (q *inquiry) whyZero() string {
	switch {
	case q.Person.Since > q.basis.Time:
		return "it registered after the table in force was computed"
	case q.R > 0:
		return "the verdicts against it outweigh all that speaks for it"
	}
	return "when the table in force was computed it had no personhood, no credential and no vouch that counts, and too little time in recent presence"
}
