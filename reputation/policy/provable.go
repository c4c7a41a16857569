package policy

import (
	"slices"
	"strings"
	"time"

	"cel.dev/cel-go/common/ast"

	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/reputation"
	"github.com/repute-net/repute/reputation/jury"
	"github.com/repute-net/repute/reputation/rule"
)

// provable lists the facts that are read from single records, each of which a
// proof can show. The others count over a range, and a server could leave a
// record out. An entry may use what an earlier one found.
var provable = []struct {
	facts  []*fact
	gather func(*Subject, *rule.View) error
}{
	{coreFacts, func(*Subject, *rule.View) error { return nil }},
	{slices.Concat(trustFacts, vouchFacts), (*Subject).gatherTrust},
	{vouchFacts, (*Subject).gatherVouch},
	{custodyFacts, (*Subject).gatherCustody},
	{sponsorFacts, (*Subject).gatherSponsor},
	{creditFacts, (*Subject).gatherCredit},
	{credentialFacts, (*Subject).gatherCredential},
	{juryFactNamed("open_cases"), (*Subject).gatherOpenCases},
	{juryFactNamed("convicted"), (*Subject).gatherConvicted},
	{poolFacts, func(*Subject, *rule.View) error { return nil }}, // by name, last
}

func juryFactNamed(name string) []*fact {
	return slices.DeleteFunc(slices.Clone(juryFacts), func(f *fact) bool { return f.name != name })
}

// Provable returns an *Error at the first fact that a node without the state
// can't establish from proofs.
func (p *Policy) Provable() (mistake error) {
	ast.PreOrderVisit(p.tree.Expr(), ast.NewExprVisitor(func(e ast.Expr) {
		f := namedFact(e)
		if f == nil || mistake != nil {
			return
		}
		for _, kind := range provable {
			if slices.Contains(kind.facts, f) {
				return
			}
		}
		remedy := "leave it out, or judge this policy on a full node"
		if strings.HasPrefix(f.name, "conviction") {
			remedy = "use convicted, or judge this policy on a full node"
		}
		mistake = errorAt(p.tree.SourceInfo().GetStartLocation(e.ID()),
			"a light node can't judge %s, which counts records that no proof shows to be complete; %s", f.name, remedy)
	}))
	return mistake
}

// GatherProvable is Gather for a state that is read through proofs. It reads only
// the kinds of evidence that the policy names, and never scans. table stands in
// for the period's, and must be of the same state.
func (p *Policy) GatherProvable(ledger *reputation.Ledger, table rule.Table, key identity.PublicKey, now time.Time) (Subject, error) {
	if err := p.Provable(); err != nil {
		return Subject{}, err
	}
	s, err := subjectOf(ledger, key, now)
	if err != nil {
		return s, err
	}
	view := ledger.View()
	view.Accounts = withTable{view.Accounts, table}
	for _, kind := range provable {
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

type withTable struct {
	rule.Accounts
	table rule.Table
}

func (w withTable) Table() (rule.Table, error) { return w.table, nil }

func (s *Subject) gatherOpenCases(v *rule.View) (err error) {
	if s.Registered {
		s.jury.openCases, err = jury.OpenAgainst(v, s.Identity.Account)
	}
	return err
}

// gatherConvicted learns whether any conviction stands, and not how many.
func (s *Subject) gatherConvicted(v *rule.View) error {
	table, err := v.Table()
	if err == nil && s.Registered && table.Convicted(s.Identity.Account) {
		s.jury.convictions = 1
	}
	return err
}
