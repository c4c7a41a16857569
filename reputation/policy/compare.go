package policy

import (
	"fmt"
	"math"
	"strconv"
	"strings"
	"time"

	"cel.dev/cel-go/common/ast"
	"cel.dev/cel-go/common/operators"
	"cel.dev/cel-go/common/types"
	"cel.dev/cel-go/common/types/ref"

	"github.com/repute-net/repute/reputation/rule"
)

// relation is a comparison operator, with the one that holds when it does not,
// and the one that holds when its sides are swapped.
type relation struct{ words, negated, swapped string }

var relations = map[string]relation{
	operators.GreaterEquals: {"at least", operators.Less, operators.LessEquals},
	operators.Greater:       {"more than", operators.LessEquals, operators.Less},
	operators.LessEquals:    {"at most", operators.Greater, operators.GreaterEquals},
	operators.Less:          {"less than", operators.GreaterEquals, operators.Greater},
	operators.Equals:        {"exactly", operators.NotEquals, operators.Equals},
	operators.NotEquals:     {"other than", operators.Equals, operators.NotEquals},
}

// comparison explains a clause that sets one fact against a constant. It
// reports false for any other.
func (x explainer) comparison(e ast.Expr, want bool) (account, bool) {
	operator, args := e.AsCall().FunctionName(), e.AsCall().Args()
	if _, ok := relations[operator]; !ok {
		return account{}, false
	}
	left, right := args[0], args[1]
	if len(factsIn(left)) == 0 {
		left, right, operator = right, left, relations[operator].swapped
	}
	if !want {
		operator = relations[operator].negated
	}
	f, bound := factOf(left), x.value(right)
	if bound == nil || x.value(e) == nil || len(factsIn(right)) > 0 {
		return account{}, false
	}
	if truth, ok := bound.(types.Bool); ok && (operator == operators.Equals || operator == operators.NotEquals) {
		return x.explain(left, bool(truth) == (operator == operators.Equals)), true
	}
	if f == nil {
		return account{}, false
	}
	have, need := f.read(x.subject), relations[operator].words+" "+show(bound)
	if x.value(e) == types.Bool(want) {
		return account{met: true, reasons: []string{fmt.Sprintf("%s is %s, which is %s", f.name, show(have), need)}}, true
	}
	a := account{reasons: []string{fmt.Sprintf("%s is %s; the policy needs %s", f.name, show(have), need)}}
	if by := shortfall(operator, have, bound); by > 0 {
		a.steps = x.advise(f, by)
	}
	return a, true
}

// shortfall is the least whole rise that meets a failed comparison, or 0 if no
// rise does. A double rises in millionths. It serves only advice, so a float's
// precision is enough.
func shortfall(operator string, have, bound ref.Val) int64 {
	gap := magnitude(bound) - magnitude(have)
	if _, ok := have.(types.Double); ok {
		// Rounding first keeps 0.3 - 0.1 from coming out a hair off 200,000.
		gap = math.Round(gap*rule.One*1000) / 1000
	}
	switch operator {
	case operators.GreaterEquals, operators.Equals:
		gap = math.Ceil(gap)
	case operators.Greater, operators.NotEquals:
		gap = math.Floor(gap) + 1
	default:
		return 0
	}
	if gap > 0 && gap < 1<<53 {
		return int64(gap)
	}
	return 0
}

func magnitude(v ref.Val) float64 {
	switch v := v.(type) {
	case types.Int:
		return float64(v)
	case types.Uint:
		return float64(v)
	case types.Double:
		return float64(v)
	case types.Duration:
		return v.Seconds()
	}
	return math.NaN()
}

// fraction makes a double of millionths. It is the same double as the literal
// with those digits, so trust >= 0.3 holds at exactly 300,000.
func fraction(millionths int64) types.Double { return types.Double(float64(millionths) / rule.One) }

func show(v ref.Val) string {
	if f, ok := v.(types.Double); ok && math.Abs(float64(f)) < 1e15 {
		return strconv.FormatFloat(float64(f), 'f', -1, 64)
	}
	d, ok := v.(types.Duration)
	switch {
	case !ok:
		return fmt.Sprint(v.Value())
	case d.Duration < 0 || d.Duration%time.Second != 0:
		return d.String()
	}
	return span(int64(d.Duration / time.Second))
}

const (
	minute = 60
	hour   = 60 * minute
	day    = 24 * hour
)

// span writes seconds exactly, as in "3 h 20 min". Days begin at the second,
// because people who write "24h" expect to read it back.
func span(seconds int64) string {
	var parts []string
	if seconds >= 2*day {
		parts, seconds = append(parts, fmt.Sprintf("%d days", seconds/day)), seconds%day
	}
	for _, unit := range []struct {
		seconds int64
		name    string
	}{{hour, "h"}, {minute, "min"}, {1, "s"}} {
		if seconds >= unit.seconds {
			parts, seconds = append(parts, fmt.Sprintf("%d %s", seconds/unit.seconds, unit.name)), seconds%unit.seconds
		}
	}
	if len(parts) == 0 {
		return "0 s"
	}
	return strings.Join(parts, " ")
}

// roundUp drops detail from a long wait without making it too short.
func roundUp(seconds int64) int64 {
	step := int64(1)
	switch {
	case seconds >= 2*day:
		step = hour
	case seconds >= 10*minute:
		step = minute
	}
	return (seconds + step - 1) / step * step
}
