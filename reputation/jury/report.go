package jury

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/repute-net/repute/chain"
	"github.com/repute-net/repute/chain/event"
	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/chain/refusal"
	"github.com/repute-net/repute/pow"
	"github.com/repute-net/repute/reputation/rule"
	"github.com/repute-net/repute/reputation/trust"
)

// Reasons lists the codes that a report can give.
var Reasons = []string{"fraud", "spam", "impersonation", "abuse", "collusion", "other"}

// CheckReason accepts one of Reasons.
func CheckReason(reason string) error {
	if !slices.Contains(Reasons, reason) {
		return refusal.New(event.Malformed, "%.40q is not a reason for a report; use %s", reason, strings.Join(Reasons, ", "))
	}
	return nil
}

type reportBody struct {
	Nonce  pow.Nonce  `json:"pow_nonce"`
	Reason string     `json:"reason_code"`
	Seed   rule.Hex32 `json:"seed"`
}

// ReportDraft accuses an identity, with the work of a ReportPuzzle. evidence is
// a blob's CID, or empty.
func ReportDraft(to identity.PublicKey, in rule.Context, reason, evidence string, w Work) event.Draft {
	d := rule.Draft(TypeReport, to, reportBody{Nonce: w.Nonce, Reason: reason, Seed: w.Seed})
	d.Ctx, d.PayloadCID = in.String(), evidence
	return d
}

func prepareReport(e *event.Event) (rule.Rule, error) {
	body, err := event.DecodeBody[reportBody](e)
	if err != nil {
		return nil, err
	}
	in, err := rule.ParseContext(e.Ctx)
	if err != nil {
		return nil, refusal.New(event.Malformed, "%s", err.Error())
	}
	return func(c *rule.Change, from *rule.Holder) error {
		// Any of its keys names the target, or a change of key would dodge a report.
		to, err := c.Resolve(e.To)
		if err != nil {
			return err
		}
		p, err := reportPuzzle(c.View, from, to, chain.Hash(body.Seed))
		if err != nil {
			return err
		}
		if err := (Work{body.Nonce, body.Seed}).pay(c, p); err != nil {
			return err
		}
		k := &Case{ID: e.ID(), Reporter: from.Account, Target: to.Account, Context: in, Reason: body.Reason}
		return k.file(c, e.PayloadCID)
	}, cmp.Or(CheckReason(body.Reason), checkEvidence(e.PayloadCID))
}

// ReportPuzzle returns the work that a report costs now, or the refusal that it
// would meet whatever its work.
func ReportPuzzle(v *rule.View, from, to *rule.Holder) (Puzzle, error) {
	if err := cmp.Or(trust.RequireRoot(v), from.Permit(rule.ActiveKey), v.RequireMature(from)); err != nil {
		return Puzzle{}, err
	}
	return reportPuzzle(v, from, to, v.Block.Parent)
}

func reportPuzzle(v *rule.View, from, to *rule.Holder, seed chain.Hash) (Puzzle, error) {
	if from.Account == to.Account {
		return Puzzle{}, refusal.New(SelfReport, "%s can't report itself", from)
	}
	if to.Revoked {
		return Puzzle{}, refusal.New(rule.Revoked, "%s is revoked already, so there is nothing for a jury to take", to)
	}
	price, err := reportPrice(v, from)
	if err != nil {
		return Puzzle{}, err
	}
	f, _, err := filings.Get(v, from.Account[:], to.Account[:])
	if err != nil {
		return Puzzle{}, err
	}
	err = cmp.Or(f.wait(v, v.Params.ReportRepeatSeconds, fmt.Sprintf("the last report of %s by %s", to, from)), checkDockets(v, from, to))
	return f.puzzle(from.Account, to.Account, seed, price), err
}

// reportPrice returns the bits of work, and refuses an identity that costs
// nothing to replace: a verdict against it would deter nobody.
func reportPrice(v *rule.View, from *rule.Holder) (int64, error) {
	table, err := v.Table()
	if err != nil {
		return 0, err
	}
	if table.Score(from.Account, rule.General).K == 0 && table.Trust(from.Account) < v.Params.ReportMinTrust {
		return 0, refusal.New(NoStanding, "%s needs personhood or more trust to report; join the web of trust or a pool, anchor a credential, or be rated by someone trusted", from)
	}
	for _, in := range rule.Contexts {
		if table.Score(from.Account, in).Flags != 0 {
			return v.Params.ReportBits + v.Params.ReportFlaggedBits, nil
		}
	}
	return v.Params.ReportBits, nil
}

func checkDockets(v *rule.View, from, to *rule.Holder) error {
	own, _, err := dockets.Get(v, from.Account[:])
	if err != nil {
		return err
	}
	theirs, _, err := dockets.Get(v, to.Account[:])
	p, today := v.Params, own.today(v)
	switch stake := (own.By+1)*p.MaliciousCost + p.AuthThreshold; {
	case err != nil:
		return err
	case int64(len(today)) >= p.ReportsPerDay:
		return refusal.New(rule.RateLimited, "%s has sent %d reports within a day; it can send the next in %d s",
			from, len(today), rule.Seconds(today[0]+p.DaySeconds*second-v.Block.Time))
	case own.By >= p.ReportOpenBy:
		return refusal.New(TooManyCases, "%s has %d reports before juries, which is the limit; wait for a verdict", from, own.By)
	case theirs.Against >= p.ReportOpenAgainst:
		return refusal.New(TooManyCases, "%s faces %d reports already, which is the limit; wait for a verdict", to, theirs.Against)
	case from.Balance < stake:
		return refusal.New(NoStanding, "%s has a balance of %d, and needs %d to cover its reports if they are found malicious; answer challenges to earn more", from, from.Balance, stake)
	}
	return nil
}

func (d docket) today(v *rule.View) []int64 {
	return slices.DeleteFunc(slices.Clone(d.Recent), func(at int64) bool { return at+v.Params.DaySeconds*second <= v.Block.Time })
}

// file enters a new case in the lists, and opens its first round.
func (k *Case) file(c *rule.Change, evidence string) error {
	err := update(c, filings, func(f *filing) { f.Count, f.At = f.Count+1, c.Block.Time }, k.Reporter[:], k.Target[:])
	if err == nil && !k.Plea {
		err = update(c, dockets, func(d *docket) { d.Recent = append(d.today(c.View), c.Block.Time) }, k.Reporter[:])
	}
	if err = cmp.Or(err, k.occupy(c, 1), k.noteNeighbours(c), k.openRound(c, evidence)); err != nil {
		return err
	}
	listed.Put(c, k.ID, k.place())
	for _, party := range k.parties() {
		involved.Put(c, k.ID, party[:], k.place())
	}
	return nil
}

// occupy takes (1) or frees (-1) the places that bound cases before their first verdict.
func (k *Case) occupy(c *rule.Change, n int64) error {
	err := update(c, filings, func(f *filing) { f.Open = n > 0 }, k.Reporter[:], k.Target[:])
	if k.Plea {
		return cmp.Or(err, update(c, counts, func(t *totals) { t.OpenPleas += n }))
	}
	return cmp.Or(err,
		update(c, dockets, func(d *docket) { d.By += n }, k.Reporter[:]),
		update(c, dockets, func(d *docket) { d.Against += n }, k.Target[:]))
}
