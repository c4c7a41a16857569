package policy

import (
	"fmt"
	"math"
	"strconv"
	"time"

	"cel.dev/cel-go/common/ast"
	"cel.dev/cel-go/common/operators"
	"cel.dev/cel-go/common/overloads"
	"cel.dev/cel-go/common/types"

	"github.com/repute-net/repute/reputation/anon"
	"github.com/repute-net/repute/reputation/stored"
)

const provable = "join with && any of: authenticated, wot.member, !convicted, !distrusted, " +
	"and lower bounds (>=) on balance, age, trust, score.general, score.commerce and score.hiring"

// Bar returns the thresholds that an anonymous proof must meet for an
// authenticated identity to pass the policy, no more and no less. If there are
// none, the *Error says which clause is in the way and what to write instead.
func (p *Policy) Bar() (anon.Bar, error) {
	r := barReader{source: p.tree.SourceInfo()}
	if err := r.require(p.tree.Expr(), true); err != nil {
		return anon.Bar{}, err
	}
	return r.bar, nil
}

type barReader struct {
	source *ast.SourceInfo
	bar    anon.Bar
}

func (r *barReader) refuse(e ast.Expr, format string, args ...any) error {
	return errorAt(r.source.GetStartLocation(e.ID()), "an anonymous proof "+format, args...)
}

// require raises the bar until e has the value want.
func (r *barReader) require(e ast.Expr, want bool) error {
	if f := factOf(e); f != nil {
		return r.flag(e, f.name, want)
	}
	if e.Kind() == ast.LiteralKind && e.AsLiteral() == types.Bool(want) {
		return nil
	}
	if e.Kind() != ast.CallKind {
		return r.refuse(e, "can't show this; %s", provable)
	}
	operator, args := e.AsCall().FunctionName(), e.AsCall().Args()
	switch _, compares := relations[operator]; {
	case operator == operators.LogicalNot:
		return r.require(args[0], !want)
	case operator == operators.LogicalAnd && want, operator == operators.LogicalOr && !want:
		if err := r.require(args[0], want); err != nil {
			return err
		}
		return r.require(args[1], want)
	case operator == operators.LogicalAnd, operator == operators.LogicalOr, operator == operators.Conditional:
		return r.refuse(e, "can't show one of several alternatives; keep one, and join clauses with &&")
	case compares:
		return r.comparison(e, want)
	}
	return r.refuse(e, "can't show this; %s", provable)
}

func (r *barReader) flag(e ast.Expr, name string, want bool) error {
	clause := name
	if !want {
		clause = "!" + name
	}
	switch clause {
	case "authenticated", "registered", "!revoked": // every leaf is
	case "wot.member":
		r.bar.Member = true
	case "!convicted":
		r.bar.NotConvicted = true
	case "!distrusted":
		r.bar.NotDistrusted = true
	default:
		return r.refuse(e, "can't show %s; %s", clause, provable)
	}
	return nil
}

func (r *barReader) comparison(e ast.Expr, want bool) error {
	operator, args := e.AsCall().FunctionName(), e.AsCall().Args()
	left, right := args[0], args[1]
	if len(factsIn(left)) == 0 {
		left, right, operator = right, left, relations[operator].swapped
	}
	if !want {
		operator = relations[operator].negated
	}
	if right.Kind() == ast.LiteralKind && (operator == operators.Equals || operator == operators.NotEquals) {
		if truth, ok := right.AsLiteral().(types.Bool); ok {
			return r.require(left, bool(truth) == (operator == operators.Equals))
		}
	}
	f := factOf(left)
	bound, plain := plainBound(right)
	if f == nil || !plain {
		return r.refuse(e, `compares one fact with a plain number or duration, as in balance >= 150 or age >= duration("24h")`)
	}
	s, ok := r.scaleOf(f.name)
	if !ok {
		return r.refuse(left, "can't show %s; %s", f.name, provable)
	}
	if operator != operators.GreaterEquals && operator != operators.Greater {
		return r.refuse(e, "shows only lower bounds, so it can't show that %s is %s a value; write %s >= instead", f.name, relations[operator].words, f.name)
	}
	steps, exact := s.least(bound, operator == operators.Greater)
	switch {
	case steps > s.most:
		return r.refuse(e, "can't show more than %s >= %s; lower the bound", f.name, s.show(s.most))
	case !exact:
		return r.refuse(e, "knows %s only in steps of %s; write %s >= %s", f.name, s.show(1), f.name, s.show(steps))
	}
	s.raise(uint32(steps))
	return nil
}

// plainBound reads a number, or a duration in seconds.
func plainBound(e ast.Expr) (float64, bool) {
	if e.Kind() == ast.CallKind && e.AsCall().FunctionName() == overloads.TypeConvertDuration {
		text, _ := quotedText(e.AsCall().Args()[0])
		d, err := time.ParseDuration(text)
		// Ages are whole, so any fraction of a second is as good as a half, which
		// a float keeps beside any number of seconds.
		return float64(d/time.Second) + float64(max(min(d%time.Second, 1), -1))/2, err == nil
	}
	if e.Kind() != ast.LiteralKind {
		return 0, false
	}
	bound := magnitude(e.AsLiteral())
	return bound, !math.IsNaN(bound)
}

// scale is how a leaf holds one number: in steps of 1/perUnit, up to most.
type scale struct {
	perUnit, most float64
	// finer says that the fact has values between the steps.
	finer bool
	show  func(steps float64) string
	raise func(steps uint32)
}

func (r *barReader) scaleOf(name string) (scale, bool) {
	b := &r.bar
	whole := func(steps float64) string { return strconv.FormatFloat(steps, 'f', -1, 64) }
	switch name {
	case "balance":
		return scale{perUnit: 1, most: math.MaxUint32, show: whole, raise: func(n uint32) { b.Balance = max(b.Balance, n) }}, true
	case "age":
		return scale{
			perUnit: 1, most: math.MaxUint32, raise: func(n uint32) { b.AgeSeconds = max(b.AgeSeconds, n) },
			show: func(steps float64) string { return fmt.Sprintf(`duration("%.0fs")`, steps) },
		}, true
	case "trust":
		return scale{
			perUnit: anon.TrustSteps, most: anon.TrustSteps, finer: true, raise: func(n uint32) { b.Trust = max(b.Trust, uint16(n)) },
			show: func(steps float64) string { return whole(steps / anon.TrustSteps) },
		}, true
	}
	for _, c := range stored.Contexts {
		if name == "score."+c.String() {
			return scale{perUnit: 1, most: anon.MaxScore, finer: true, show: whole, raise: func(n uint32) { *b.Score(c) = max(*b.Score(c), uint8(n)) }}, true
		}
	}
	return scale{}, false
}

// least returns the lowest step that passes a bound, and whether every value
// below that step fails it.
func (s scale) least(bound float64, strict bool) (steps float64, exact bool) {
	if bound < 0 {
		return 0, true
	}
	// The product may be a hair off, so the nearest step is compared as a policy would.
	steps = math.Round(bound * s.perUnit)
	if value := steps / s.perUnit; value < bound || strict && value == bound {
		steps++
	}
	return steps, !s.finer || !strict && steps/s.perUnit == bound
}
