package policy

import (
	"fmt"

	"cel.dev/cel-go/cel"
	"cel.dev/cel-go/common/types"
	"cel.dev/cel-go/common/types/ref"

	"github.com/repute-net/repute/reputation/credit"
	"github.com/repute-net/repute/reputation/rule"
)

type creditEvidence struct {
	credit.Holding
	totals credit.Totals
}

var creditFacts = []*fact{
	{
		// Whole credits, so that credits >= 10 is exact and needs no point.
		name: "credits", kind: cel.IntType,
		read:  func(s Subject) ref.Val { return types.Int(s.credit.Balance / credit.One) },
		raise: drawDividends,
	},
}

func drawDividends(s Subject, by int64) string {
	held, dividend := s.credit.Balance, s.credit.totals.Dividend
	if dividend == 0 || s.credit.totals.Members == 0 || by >= int64((credit.Max-held)/credit.One) {
		return ""
	}
	count := (credit.Amount(by)*credit.One-held%credit.One-1)/dividend + 1
	dividends := fmt.Sprintf("%d dividends", int64(count))
	if count == 1 {
		dividends = "1 dividend"
	}
	verb := "become"
	if s.credit.Drawing {
		verb = "stay"
	}
	return fmt.Sprintf("%s a member of the web of trust and draw %s (%s credits every %s)", verb, dividends, dividend, span(s.Params.DividendSeconds))
}

func (s *Subject) gatherCredit(v *rule.View) (err error) {
	if s.credit.totals, err = credit.TotalsOf(v); err == nil && s.Registered {
		s.credit.Holding, err = credit.HoldingOf(v, s.Identity.Account)
	}
	return err
}
