// Package policy decides whether an identity's facts meet a condition written
// in CEL, and says why in words.
package policy

import (
	"fmt"
	"slices"
	"strings"
	"sync"
	"unicode/utf8"

	"cel.dev/cel-go/cel"
	"cel.dev/cel-go/common"
	"cel.dev/cel-go/common/ast"
	lru "github.com/hashicorp/golang-lru/v2"
)

// Default is the policy of whoever names none.
const Default = "authenticated"

// Anyone may send a policy to a public listener, so all that it costs is capped.
const (
	maxBytes   = 1024
	maxNesting = 16
	// maxCost is in CEL's units, of which a comparison takes about two.
	maxCost   = 500
	maxCached = 256
)

// Error is a mistake in a policy. Line and Column count from 1, in characters.
type Error struct {
	Line, Column int
	Message      string
}

func (e *Error) Error() string {
	return fmt.Sprintf("the policy is wrong at line %d, column %d: %s", e.Line, e.Column, e.Message)
}

func errorAt(where common.Location, format string, args ...any) *Error {
	return &Error{Line: max(where.Line(), 1), Column: max(where.Column(), 0) + 1, Message: fmt.Sprintf(format, args...)}
}

// errorAfter places an error at the character that follows a prefix of a policy.
func errorAfter(prefix, format string, args ...any) *Error {
	lastLine := prefix[strings.LastIndexByte(prefix, '\n')+1:]
	return errorAt(common.NewLocation(strings.Count(prefix, "\n")+1, utf8.RuneCountInString(lastLine)), format, args...)
}

// Policy is a compiled condition. It is safe for concurrent use.
type Policy struct {
	text    string
	tree    *ast.AST
	program cel.Program
	used    []*fact
	// pools are all that it names, and records those whose record it reads.
	pools, records []string
}

// String returns the policy as it was written.
func (p *Policy) String() string { return p.text }

// compiler is built on first use, because most commands never meet a policy.
var compiler = sync.OnceValues(func() (*cachingCompiler, error) {
	env, err := newLanguage()
	if err != nil {
		return nil, fmt.Errorf("setting up the policy language: %w", err)
	}
	cache, err := lru.New[string, *Policy](maxCached)
	return &cachingCompiler{env: env, cache: cache}, err
})

type cachingCompiler struct {
	env   *cel.Env
	cache *lru.Cache[string, *Policy]
}

// Compile checks a policy or looks up its name, and returns an *Error if it is wrong.
// Recent policies are remembered, so a caller need not keep the result.
func Compile(text string) (*Policy, error) {
	switch {
	case len(text) > maxBytes:
		return nil, errorAfter(strings.ToValidUTF8(text[:maxBytes], ""), "a policy has at most %d bytes, and this has %d", maxBytes, len(text))
	case strings.TrimSpace(text) == "":
		return nil, errorAfter("", "it is empty; the simplest policy is %s", Default)
	}
	c, err := compiler()
	if err != nil {
		return nil, err
	}
	if p, ok := c.cache.Get(text); ok {
		return p, nil
	}
	// The text may be a slice of a whole request, which the cache must not keep.
	p, err := compile(c.env, strings.Clone(text))
	if err != nil {
		return nil, err
	}
	c.cache.Add(p.text, p)
	return p, nil
}

func compile(env *cel.Env, text string) (*Policy, error) {
	checked, issues := env.Compile(expand(text))
	if issues.Err() != nil {
		first := issues.Errors()[0]
		return nil, errorAt(first.Location, "%s", reword(first.Message))
	}
	p := &Policy{text: text, tree: checked.NativeRep()}
	if result := checked.OutputType(); !result.IsExactType(cel.BoolType) {
		return nil, errorAt(p.tree.SourceInfo().GetStartLocation(p.tree.Expr().ID()),
			"it must be true or false, as in balance >= 150, but its type is %s", plainTypes.Replace(result.String()))
	}
	if err := p.findPools(); err != nil {
		return nil, err
	}
	if err := p.checkClasses(); err != nil {
		return nil, err
	}
	// Every clause is evaluated and its value kept, so that each can be explained.
	var err error
	if p.program, err = env.Program(checked, cel.EvalOptions(cel.OptExhaustiveEval), cel.CostLimit(maxCost)); err != nil {
		return nil, errorAfter("", "%v", err)
	}
	p.used = factsIn(p.tree.Expr())
	// With no loops and no clause skipped, one trial shows what any run costs.
	if _, _, err := p.program.Eval(p.bind(Subject{pool: memberOfAll(p.pools), credential: everyCredential()})); tooCostly(err) {
		return nil, errorAfter("", "it takes more than %d steps to evaluate; use fewer clauses", maxCost)
	}
	return p, nil
}

// factsIn lists the facts that an expression reads, each once.
func factsIn(e ast.Expr) (used []*fact) {
	ast.PreOrderVisit(e, ast.NewExprVisitor(func(e ast.Expr) {
		// A pool's fields are listed, and not the map that holds them.
		if f := factOf(e); f != nil && f != poolFact && !slices.ContainsFunc(used, func(u *fact) bool { return u.name == f.name }) {
			used = append(used, f)
		}
	}))
	return used
}
