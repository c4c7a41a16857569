package policy

import (
	"errors"
	"fmt"
	"strings"

	"cel.dev/cel-go/cel"
	"cel.dev/cel-go/common/env"
	"cel.dev/cel-go/common/operators"
	"cel.dev/cel-go/common/overloads"
	"cel.dev/cel-go/interpreter"
)

// functions is the part of CEL that a policy may use. Loops, regular expressions
// and time zones are left out, as their cost does not follow a policy's length.
var functions = []string{
	operators.LogicalAnd, operators.LogicalOr, operators.LogicalNot, operators.Conditional,
	operators.Equals, operators.NotEquals, operators.In, operators.Index,
	operators.Less, operators.LessEquals, operators.Greater, operators.GreaterEquals,
	operators.Add, operators.Subtract, operators.Multiply, operators.Divide, operators.Modulo, operators.Negate,
	overloads.TypeConvertDuration, overloads.TypeConvertInt, overloads.TypeConvertDouble,
}

func newLanguage() (*cel.Env, error) {
	subset := env.NewLibrarySubset().SetDisableMacros(true)
	for _, name := range functions {
		subset.AddIncludedFunctions(&env.Function{Name: name})
	}
	options := []cel.EnvOption{
		cel.StdLib(cel.StdLibSubset(subset)),
		cel.ParserRecursionLimit(maxNesting),
		cel.CrossTypeNumericComparisons(true),
		cel.ASTValidators(cel.ValidateDurationLiterals(), cel.ValidateHomogeneousAggregateLiterals()),
	}
	for _, f := range facts {
		options = append(options, cel.Variable(f.name, f.kind))
	}
	return cel.NewCustomEnv(append(options, withPoolTypes)...)
}

func tooCostly(err error) bool {
	cancelled, ok := errors.AsType[interpreter.EvalCancelledError](err)
	return ok && cancelled.Cause == interpreter.CostLimitExceeded
}

var plainTypes = strings.NewReplacer("google.protobuf.Duration", "duration")

// reword says what to do about the mistakes that a newcomer to CEL makes.
func reword(message string) string {
	if rest, ok := strings.CutPrefix(message, "undeclared reference to '"); ok {
		name, _, _ := strings.Cut(rest, "'")
		return unknownName(name)
	}
	if rest, ok := strings.CutPrefix(message, "found no matching overload for '"); ok {
		function, operands, _ := strings.Cut(rest, "' applied to '")
		message = fmt.Sprintf("%s does not apply to %s", strings.Trim(function, "_@"), plainTypes.Replace(strings.TrimSuffix(operands, "'")))
		if strings.Contains(message, "duration") {
			message += `; write a length of time as duration("24h")`
		} else if strings.Contains(message, "double") && strings.Contains(message, "int") {
			message += "; beside a fraction such as trust, write a whole number as 0.0 or 1.0"
		}
		return message
	}
	switch {
	case strings.HasPrefix(message, "undefined field"):
		return message + "; a pool has " + poolFieldNames()
	case strings.Contains(message, "invalid duration argument"):
		return `a duration is written in h, m and s, as in duration("36h"); there is no unit for days`
	case strings.Contains(message, "input '<EOF>'"):
		return "it ends before its last clause does"
	case strings.Contains(message, "token recognition error"), strings.Contains(message, "expecting <EOF>"):
		return message + "; compare with ==, and join clauses with && or ||"
	case strings.Contains(message, "recursion"):
		return fmt.Sprintf("it is nested more than %d deep", maxNesting)
	}
	return plainTypes.Replace(message)
}
