package scoring

import (
	"fmt"
	"strings"
	"time"

	"github.com/repute-net/repute/chain/params"
	"github.com/repute-net/repute/reputation/credential"
	"github.com/repute-net/repute/reputation/jury"
	"github.com/repute-net/repute/reputation/pool"
	"github.com/repute-net/repute/reputation/rule"
	"github.com/repute-net/repute/reputation/score"
	"github.com/repute-net/repute/reputation/score/fixed"
	"github.com/repute-net/repute/reputation/vouch"
	"github.com/repute-net/repute/reputation/wot"
)

// hold lists a piece of evidence, and keeps it for the comparison with the table.
func (q *inquiry) hold(item Item, e score.Evidence, pending bool) {
	if item.Factor, item.Weight = "A", e.Weight; e.Personhood {
		item.Factor = "K"
	}
	q.now.addEvidence(q.Person.Account, e)
	q.add(item, pending)
}

func (q *inquiry) memberships() error {
	status, err := wot.StatusOf(q.View, q.Person.Account)
	if err != nil {
		return err
	}
	item := Item{What: "membership of the web of trust"}
	switch status.Standing {
	case wot.Member:
		q.hold(item, membership(q.now.rules), status.JoinedAt > q.basis.Time)
	case wot.Former:
		item.Why = "it has ended"
		q.hold(item, score.Evidence{Personhood: true}, false)
	case wot.Undeclared, wot.Candidate:
	}
	for _, accredited := range q.now.rules.Pools {
		held, found, err := pool.PlaceOf(q.View, accredited.Name, q.Person.Account)
		if err != nil {
			return err
		}
		item, e := Item{What: "a place in the pool " + accredited.Name}, place(accredited)
		if held.Destroyed {
			item.Why, e.Weight = "a Sybil proof destroyed it", 0
		}
		if found {
			q.hold(item, e, held.IssuedAt > q.basis.Time)
		}
	}
	return nil
}

func (q *inquiry) credentials() error {
	all, err := credential.Of(q.View, q.Person.Account)
	if err != nil {
		return err
	}
	for i, e := range all {
		height, err := q.heightOf(e.Event)
		if err != nil {
			return err
		}
		item := Item{What: fmt.Sprintf("%s credential from %s", e.Class, e.Issuer), Event: e.Event, Why: e.Why}
		if e.Weight > 0 && outweighed(all, i) {
			item.Why, e.Weight = "only one credential of an issuer counts towards a factor", 0
		}
		q.hold(item, attested(e), height > q.Table.Period.Height())
	}
	return nil
}

// outweighed reports whether another credential counts in the place of one.
func outweighed(all []credential.Evidence, i int) bool {
	own := all[i]
	for k, e := range all {
		if e.Issuer == own.Issuer && e.Personhood == own.Personhood && (e.Weight > own.Weight || e.Weight == own.Weight && k < i) {
			return true
		}
	}
	return false
}

func (q *inquiry) vouches() error {
	if bond := q.Table.bond(q.Person.Account); bond > 0 {
		q.add(Item{Factor: "V", What: "a forfeited bond", Why: fmt.Sprintf(
			"it vouched for somebody whom a jury then convicted, which takes %s of its V", params.Decimal(bond))}, false)
	}
	examined := 0
	return vouch.Received(q.View, q.Person.Account, func(u vouch.Vouch) (bool, error) {
		if examined++; examined > maxExamined {
			q.truncate("V")
			return false, nil
		}
		if u.Context == q.ctx {
			q.add(q.vouchItem(u), u.At > q.basis.Time)
		}
		return true, nil
	})
}

func (q *inquiry) vouchItem(u vouch.Vouch) Item {
	item := Item{Factor: "V", What: "a vouch by " + u.From.Words().String(), Event: u.Event, From: u.From}
	age := q.basis.Time - u.At
	if age < 0 {
		item.Weight, item.Why = int64(q.now.rules.Vouch.MaxImpact), "the next table may find reasons to weigh it less"
		if u.Since <= q.basis.Time {
			item.Why = "it renews a vouch that the table holds"
		}
		return item
	}
	item.Weight = plainGift(q.Ruleset, q.now.Day, age)
	var whys []string
	if days := age / q.now.Day; days > 0 {
		whys = append(whys, fmt.Sprintf("it has faded since it was given, %d d before the table", days))
	}
	if gives, reasons, lowered := q.Table.lowered(u.From, u.To, u.Context); lowered {
		item.Weight, whys = gives, append(whys, reasons.Texts()...)
		if own := q.Table.Score(u.From, u.Context); own.K > 0 && own.Value < int64(q.Ruleset.Vouch.MaxImpact) {
			whys = append(whys, "the voucher's own score is low")
		}
	}
	item.Why = strings.Join(whys, "; ")
	return item
}

func (q *inquiry) marks() error {
	marks, err := jury.MarksOf(q.View, q.Person.Account)
	for _, m := range marks {
		if !score.Bears(m.Context, q.ctx) {
			continue
		}
		item := Item{Factor: "R", What: "a report that a jury found malicious, in " + m.Context.String(), Event: m.Case, Weight: min(m.Severity, rule.One)}
		switch m.Kind {
		case jury.Conviction:
			item.What = "a conviction in " + m.Context.String()
		case jury.Equivocation:
			item.What = "conflicting votes on the committee"
		}
		age := q.basis.Time - m.At
		if age >= 0 {
			item.Weight = fixed.Decay(item.Weight, age, q.Ruleset.HalfLives.R*q.now.Day)
			q.now.addMark(q.Person.Account, m)
		}
		q.add(item, age < 0)
	}
	return err
}

func (q *inquiry) age() error {
	item := Item{Factor: "T", What: "registered at " + time.UnixMilli(q.Person.Since).UTC().Format(time.RFC3339), Weight: q.T}
	days := q.Ruleset.HalfLives.T
	switch {
	case q.Person.Active < q.basis.Time-q.now.Day:
		item.Why = fmt.Sprintf("it halves with every %d days without presence", days)
	case q.basis.Time-q.Person.Since < days*q.now.Day:
		item.Why = fmt.Sprintf("it grows until the identity is %d days old", days)
	}
	q.add(item, q.Person.Since > q.basis.Time)
	return nil
}
