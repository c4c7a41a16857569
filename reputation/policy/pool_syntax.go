package policy

import (
	"slices"

	"cel.dev/cel-go/cel"
	"cel.dev/cel-go/common/ast"
	"cel.dev/cel-go/common/operators"
	"cel.dev/cel-go/common/types"

	"github.com/repute-net/repute/reputation/pool"
)

// maxPools bounds what one verdict reads.
const maxPools = 16

var poolType = cel.ObjectType("Pool")

// poolTypes teaches the type checker the fields of pool["NAME"]. At run time a
// record is a map.
type poolTypes struct{ types.Provider }

func withPoolTypes(e *cel.Env) (*cel.Env, error) {
	return cel.CustomTypeProvider(poolTypes{e.CELTypeProvider()})(e)
}

func (p poolTypes) FindStructType(name string) (*types.Type, bool) {
	if name == poolType.TypeName() {
		return types.NewTypeTypeWithParam(poolType), true
	}
	return p.Provider.FindStructType(name)
}

func (p poolTypes) FindStructFieldType(name, field string) (*types.FieldType, bool) {
	if f := poolFieldNamed(field); f != nil && name == poolType.TypeName() {
		return &types.FieldType{Type: f.kind}, true
	}
	return p.Provider.FindStructFieldType(name, field)
}

// operandsOf returns the two sides of a use of an operator.
func operandsOf(e ast.Expr, operator string) (left, right ast.Expr, ok bool) {
	if e.Kind() != ast.CallKind || e.AsCall().FunctionName() != operator {
		return nil, nil, false
	}
	return e.AsCall().Args()[0], e.AsCall().Args()[1], true
}

func quotedText(e ast.Expr) (string, bool) {
	if e.Kind() != ast.LiteralKind {
		return "", false
	}
	text, ok := e.AsLiteral().(types.String)
	return string(text), ok
}

// poolClause is `"NAME" in pools`, or `pool["NAME"].FIELD`.
type poolClause struct {
	name  string
	field *poolField // nil for the first form
	ident ast.Expr
}

func poolClauseOf(e ast.Expr) (c poolClause, ok bool) {
	if name, list, is := operandsOf(e, operators.In); is && namedFact(list) == poolsFact {
		c.ident = list
		c.name, ok = quotedText(name)
	} else if e.Kind() == ast.SelectKind {
		if records, name, is := operandsOf(e.AsSelect().Operand(), operators.Index); is && namedFact(records) == poolFact {
			c.ident, c.field = records, poolFieldNamed(e.AsSelect().FieldName())
			c.name, ok = quotedText(name)
		}
	}
	return c, ok
}

// findPools notes the pools that a policy names. It refuses a name that is only
// known at run time, since the pools are read before that.
func (p *Policy) findPools() (mistake error) {
	var understood []int64
	ast.PreOrderVisit(p.tree.Expr(), ast.NewExprVisitor(func(e ast.Expr) {
		where := p.tree.SourceInfo().GetStartLocation(e.ID())
		c, isClause := poolClauseOf(e)
		switch f := namedFact(e); {
		case mistake != nil:
		case isClause:
			understood, p.pools = append(understood, c.ident.ID()), appendNew(p.pools, c.name)
			if c.field != nil {
				p.records = appendNew(p.records, c.name)
			}
			if err := pool.CheckName(c.name); err != nil {
				mistake = errorAt(where, "%v", err)
			} else if len(p.pools) > maxPools {
				mistake = errorAt(where, "it names more than %d pools", maxPools)
			}
		case (f == poolsFact || f == poolFact) && !slices.Contains(understood, e.ID()):
			mistake = errorAt(where, `name a pool in quotes, as in "club" in pools or pool["club"].members`)
		}
	}))
	return mistake
}

// Pools names the pools that Gather must read for this policy.
func (p *Policy) Pools() []string { return slices.Clone(p.pools) }
