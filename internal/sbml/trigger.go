package sbml

import (
	"epic/ast"
)

// This file makes a trigger fire at t = 0 exactly when SBML says so. An event fires when its trigger turns true. For
// the start, SBML has an attribute that says whether the trigger held before, while the model language evaluates it
// just before t = 0. Where the two could differ, a comparison of t with 0 is added.

// condition returns what must turn true for e to fire.
func (r *reader) condition(e *event) *ast.Expr {
	now, start := ast.New(ast.OpTime), ast.Int(0)
	bound, _ := asBound(e.trigger)
	switch {
	case isFalseAtStart(e.trigger):
		return e.trigger
	case e.firesAtStart: // it must be false before the start
		return ast.And(ast.New(ast.OpGe, now, start), e.trigger)
	case !r.dependenceOf(e.trigger).time, bound.op == ast.OpGt && bound.subject.Op() == ast.OpTime:
		return e.trigger // it is the same just before the start as at it
	}
	// It must be true before the start, so that it cannot turn true there.
	return ast.Or(e.trigger, ast.New(ast.OpLt, now, start))
}

// A bound is a comparison with time, or else whatever is not a number, on the left.
type bound struct {
	subject *ast.Expr
	op      ast.Op
	limit   *ast.Expr
}

// asBound returns a comparison as a bound, turned round if need be, and reports whether c is a comparison.
func asBound(c *ast.Expr) (bound, bool) {
	if !c.Op().IsComparison() {
		return bound{}, false
	}
	if c.Arg(1).Op() != ast.OpTime && literal(c.Arg(0)) == nil {
		return bound{c.Arg(0), c.Op(), c.Arg(1)}, true
	}
	mirrored := [...]ast.Op{
		ast.OpEq: ast.OpEq, ast.OpNe: ast.OpNe,
		ast.OpLt: ast.OpGt, ast.OpLe: ast.OpGe, ast.OpGt: ast.OpLt, ast.OpGe: ast.OpLe,
	}
	return bound{c.Arg(1), mirrored[c.Op()], c.Arg(0)}, true
}

// isLower reports whether the subject cannot be below the limit.
func (b bound) isLower() bool { return b.op == ast.OpEq || b.op == ast.OpGe || b.op == ast.OpGt }

// isUpper reports whether the subject cannot be above the limit.
func (b bound) isUpper() bool { return b.op == ast.OpEq || b.op == ast.OpLe || b.op == ast.OpLt }

// isAbove reports whether every value that meets b is above every value that meets other.
func (b bound) isAbove(other bound) bool {
	if !b.isLower() || !other.isUpper() {
		return false
	}
	order := literal(b.limit).Cmp(literal(other.limit))
	isStrict := b.op == ast.OpGt || other.op == ast.OpLt
	return order > 0 || order == 0 && isStrict
}

// isFalseAtStart reports whether c plainly cannot hold until some time after the start.
func isFalseAtStart(c *ast.Expr) bool {
	return needsTime(c, func(limit *ast.Expr) bool { return limit.Op() == ast.OpNumber && limit.Value().Sign() > 0 })
}

// needsTime reports whether c can hold only once time has reached a limit of the given kind.
func needsTime(c *ast.Expr, suits func(limit *ast.Expr) bool) bool {
	switch c.Op() {
	case ast.OpAnd:
		return needsTime(c.Arg(0), suits) || needsTime(c.Arg(1), suits)
	case ast.OpOr:
		return needsTime(c.Arg(0), suits) && needsTime(c.Arg(1), suits)
	}
	b, ok := asBound(c)
	isOnTime := ok && b.subject.Op() == ast.OpTime
	return isOnTime && b.isLower() && suits(b.limit)
}
