package decide

// "A iff B" lets its sides differ on the boundary of one of their inequalities, so that x > 1 agrees
// with x >= 1. While the sides are compiled, each inequality therefore adds its margin: the condition
// that the point is off its boundary. The iff fails only where the sides differ and all margins hold.

import (
	"slices"

	"epic/ast"
	"epic/internal/symbolic/budget"
	"epic/internal/symbolic/field"
	"epic/internal/symbolic/poly"
)

// margins are those of the inequalities of one iff.
type margins struct{ conditions []*formula }

func (m *margins) add(condition *formula) { m.conditions = append(m.conditions, condition) }
func (m *margins) all() *formula          { return allOf(m.conditions...) }

// conditionWith compiles e, and adds its margins to m unless that is nil.
func (c *compiler) conditionWith(m *margins, e *ast.Expr) *formula {
	outer := c.margins
	defer func() { c.margins = outer }()
	c.margins = m
	return c.condition(e)
}

// sides compiles those of an iff, and the condition that a point lies on none of their boundaries.
func (c *compiler) sides(iff *ast.Expr) (a, b, offBoundary *formula) {
	var m margins
	a = c.conditionWith(&m, iff.Arg(0))
	b = c.conditionWith(&m, iff.Arg(1))
	return a, b, m.all()
}

func (c *compiler) iff(e *ast.Expr) *formula {
	a, b, offBoundary := c.sides(e)
	differ := anyOf(allOf(a, b.not()), allOf(b, a.not()))
	return allOf(differ, offBoundary).not()
}

// addMargin adds that of an inequality whose sides differ by gap.
func (c *compiler) addMargin(gap *ast.Expr) {
	c.margins.add(c.branch(gap, func(plain *ast.Expr) *formula {
		x, ok := c.read(plain)
		if !ok {
			return never
		}
		// A thin case may itself be the boundary, but not if the gap is zero outside it too.
		if c.thin && x.IsZero() && c.solver.newCompiler(nil).compare(plain, field.NonZero) == never {
			return always
		}
		return c.margin(x)
	}))
}

// tieEffort bounds the work to show that the equations of a region make a quantity zero.
const tieEffort = 20 * budget.Millisecond

// margin returns the condition that x is not on the boundary of where it is zero. Where x is zero
// throughout, as on one piece of max(0, y), that is a region and no boundary, and excuses nothing.
func (c *compiler) margin(x poly.Frac) *formula {
	s := c.solver
	if slices.ContainsFunc(s.field.Closure(x.Vars()), s.isStep) {
		return always // A step is level between its jumps.
	}
	if v, ok := s.lastRoot(x.Num()); ok {
		// y + sqrt(y^2) is zero wherever y is negative, so its boundary is that of y.
		if parts := s.isolateRoot(x.Num(), v); s.normal(parts.norm.Frac()).IsZero() {
			return c.margin(parts.a.Frac())
		}
	}
	nonZero := s.hasSign(x, field.NonZero)
	hasEquation := slices.ContainsFunc(c.facts, (*formula).isEquation)
	switch {
	case c.thin:
		return nonZero
	case nonZero == never:
		return always
	case hasEquation && s.excluded(allOf(allOf(c.facts...), nonZero), tieEffort):
		return always
	}
	return nonZero
}

// realAnd returns the condition that e is real and holds. Where it turns real is a boundary too, and
// its own boundaries count only where it is real.
func (c *compiler) realAnd(e *ast.Expr) *formula {
	isReal := c.whereReal(e)
	if c.margins == nil {
		return allOf(isReal, c.condition(e))
	}
	var inner margins
	holds := c.conditionWith(&inner, e)
	isStrictlyReal := isReal.replace(func(a *formula) *formula { return allOf(a, c.margin(a.quantity.poly.Frac())) })
	c.margins.add(anyOf(isReal.not(), allOf(isStrictlyReal, inner.all())))
	return allOf(isReal, holds)
}
