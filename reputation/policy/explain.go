package policy

import (
	"fmt"
	"slices"
	"strings"

	"cel.dev/cel-go/common/ast"
	"cel.dev/cel-go/common/operators"
	"cel.dev/cel-go/common/types"
	"cel.dev/cel-go/common/types/ref"
	"cel.dev/cel-go/interpreter"
	"cel.dev/cel-go/parser"
)

// account says why an expression has, or lacks, the value wanted of it.
type account struct {
	met     bool
	reasons []string
	// steps would together meet it. There are none if it is met, or out of reach.
	steps []string
}

// explainer words one evaluation.
type explainer struct {
	subject Subject
	source  *ast.SourceInfo
	trace   interpreter.EvalState
	// known keeps nested conditions, each explained both ways, from doubling
	// the work at every level.
	known map[question]account
}

type question struct {
	expression int64
	want       bool
}

// value returns nil for an expression whose evaluation failed.
func (x explainer) value(e ast.Expr) ref.Val {
	if f := factOf(e); f != nil {
		return f.read(x.subject)
	}
	if e.Kind() == ast.LiteralKind {
		return e.AsLiteral()
	}
	if v, ok := x.trace.Value(e.ID()); ok && v != nil && !types.IsUnknownOrError(v) {
		return v
	}
	return nil
}

func (x explainer) explain(e ast.Expr, want bool) account {
	q := question{e.ID(), want}
	if _, ok := x.known[q]; !ok {
		x.known[q] = x.work(e, want)
	}
	return x.known[q]
}

// work carries negation down to the clauses, so that each is worded as what
// the policy needs of it: !(balance < 150) needs at least 150.
func (x explainer) work(e ast.Expr, want bool) account {
	if f := factOf(e); f != nil {
		return x.flag(f, want)
	}
	if c, ok := poolClauseOf(e); ok {
		return x.subject.pool.explain(c.name, want)
	}
	if class, ok := credentialClauseOf(e); ok {
		return x.subject.credential.explain(class, want)
	}
	if e.Kind() != ast.CallKind {
		return x.formula(e, want)
	}
	function, args := e.AsCall().FunctionName(), e.AsCall().Args()
	switch function {
	case operators.LogicalNot:
		return x.explain(args[0], !want)
	case operators.LogicalAnd, operators.LogicalOr:
		var parts []account
		for _, operand := range operands(e, function) {
			parts = append(parts, x.explain(operand, want))
		}
		if (function == operators.LogicalAnd) == want {
			return allOf(parts)
		}
		return anyOf(parts)
	case operators.Conditional:
		if condition, ok := x.value(args[0]).(types.Bool); ok {
			return x.branch(args, bool(condition), want)
		}
	}
	if a, ok := x.comparison(e, want); ok {
		return a
	}
	return x.formula(e, want)
}

// operands flattens a chain of one operator, which the parser makes a tree.
func operands(e ast.Expr, function string) (flat []ast.Expr) {
	if e.Kind() != ast.CallKind || e.AsCall().FunctionName() != function {
		return []ast.Expr{e}
	}
	for _, arg := range e.AsCall().Args() {
		flat = append(flat, operands(arg, function)...)
	}
	return flat
}

func allOf(parts []account) account {
	all := account{met: !slices.ContainsFunc(parts, func(a account) bool { return !a.met })}
	reachable := true
	for _, part := range parts {
		if part.met == all.met {
			all.reasons, all.steps = appendNew(all.reasons, part.reasons...), appendNew(all.steps, part.steps...)
			reachable = reachable && len(part.steps) > 0
		}
	}
	if !reachable {
		all.steps = nil // advice on the rest would be effort wasted
	}
	return all
}

func anyOf(parts []account) account {
	some := account{met: slices.ContainsFunc(parts, func(a account) bool { return a.met })}
	var ways []string
	for _, part := range parts {
		if part.met != some.met {
			continue
		}
		some.reasons = appendNew(some.reasons, part.reasons...)
		if len(part.steps) > 0 {
			some.steps, ways = part.steps, appendNew(ways, joinSteps(part.steps))
		}
	}
	if len(ways) > 1 {
		some.steps = []string{"either " + strings.Join(ways, ", or ")}
	}
	return some
}

// joinSteps brackets a choice, so that an "or" inside it stays inside.
func joinSteps(steps []string) string {
	steps = slices.Clone(steps)
	for i, step := range steps {
		if strings.HasPrefix(step, "either ") {
			steps[i] = "(" + step + ")"
		}
	}
	return strings.Join(steps, " and ")
}

// branch explains condition ? a : b by the side that was taken.
func (x explainer) branch(args []ast.Expr, condition, want bool) account {
	taken, other := args[1], args[2]
	if !condition {
		taken, other = other, taken
	}
	a := x.explain(taken, want)
	if !a.met {
		a.steps = anyOf([]account{a, allOf([]account{x.explain(args[0], !condition), x.explain(other, want)})}).steps
	}
	a.reasons = appendNew(x.explain(args[0], condition).reasons, a.reasons...)
	return a
}

func (x explainer) flag(f *fact, want bool) account {
	is := f.read(x.subject) == types.True
	statement := f.no
	if is {
		statement = f.yes
	}
	switch {
	case is == want:
		return account{met: true, reasons: []string{statement}}
	case is:
		return account{reasons: []string{statement + "; the policy needs it not to be"}}
	}
	return account{reasons: []string{statement + "; the policy needs it to be"}, steps: x.advise(f, 1)}
}

func (x explainer) advise(f *fact, by int64) []string {
	if f.raise != nil {
		if step := f.raise(x.subject, by); step != "" {
			return []string{step}
		}
	}
	return nil
}

// formula explains a clause that has no words of its own, by quoting it with
// the facts that it reads.
func (x explainer) formula(e ast.Expr, want bool) account {
	text, value := x.quote(e), x.value(e)
	a := account{met: value == types.Bool(want)}
	reason := text + " can't be evaluated"
	if value != nil {
		reason = text + " is " + show(value)
	}
	var given []string
	for _, f := range factsIn(e) {
		given = append(given, f.name+" is "+show(f.read(x.subject)))
	}
	if len(given) > 0 {
		reason += ", as " + strings.Join(given, " and ")
	}
	if !a.met {
		reason += fmt.Sprintf("; the policy needs it to be %t", want)
		if len(given) > 0 {
			a.steps = []string{fmt.Sprintf("make %s %t", text, want)}
		}
	}
	a.reasons = []string{reason}
	return a
}

func (x explainer) quote(e ast.Expr) string {
	text, err := parser.Unparse(e, x.source, parser.WrapOnOperators())
	if err != nil {
		return "a clause"
	}
	return "`" + text + "`"
}

func appendNew(list []string, more ...string) []string {
	list = slices.Clip(list) // known may share it
	for _, item := range more {
		if !slices.Contains(list, item) {
			list = append(list, item)
		}
	}
	return list
}
