package decide

import (
	"slices"

	"epic/ast"
	"epic/internal/operator"
	"epic/internal/symbolic/budget"
	"epic/internal/symbolic/field"
	"epic/internal/symbolic/poly"
)

// margins are the conditions that a point lies on the boundary of no inequality of an iff.
// Only there may the two sides differ.
type margins struct{ clear []*formula }

// collecting compiles e with m as the place for its margins.
func (c *compiler) collecting(m *margins, e *ast.Expr) *formula {
	outer := c.margins
	defer func() { c.margins = outer }()
	c.margins = m
	return c.condition(e)
}

// sides compiles those of an iff, and the condition that excuses no difference between them.
func (c *compiler) sides(iff *ast.Expr) (a, b, apart *formula) {
	var m margins
	a, b = c.collecting(&m, iff.Arg(0)), c.collecting(&m, iff.Arg(1))
	return a, b, allOf(m.clear...)
}

func (c *compiler) iff(e *ast.Expr) *formula {
	a, b, apart := c.sides(e)
	return allOf(anyOf(allOf(a, b.not()), allOf(b, a.not())), apart).not()
}

// tieEffort bounds the work to show that the equations of a region make a quantity zero.
const tieEffort = 20 * budget.Millisecond

// addMargin notes that gap is not zero. Where it is zero throughout, as I is at a disease-free point
// or on one piece of max(0, x), that is a region and no boundary, and excuses nothing.
func (c *compiler) addMargin(gap *ast.Expr) {
	c.margins.clear = append(c.margins.clear, c.branch(gap, func(plain *ast.Expr) *formula {
		x, ok := c.read(plain)
		if !ok {
			return never
		}
		if c.thin && x.IsZero() && c.compiler(nil).compare(plain, field.NonZero) == never {
			return always
		}
		return c.margin(x)
	}))
}

// margin returns the condition that x is not on the boundary of where it is zero.
func (c *compiler) margin(x poly.Frac) *formula {
	if slices.ContainsFunc(c.Closure(x.Vars()), func(v poly.Var) bool { return operator.Jumps(c.Symbol(v).Op) }) {
		return always // a step is level between its jumps
	}
	if v, ok := c.lastRoot(x.Num()); ok {
		// y + sqrt(y^2) is zero wherever y is negative.
		if a, _, norm := c.apart(x.Num(), v); c.normal(norm.Frac()).IsZero() {
			return c.margin(a.Frac())
		}
	}
	untied := c.is(x, field.NonZero)
	if c.thin {
		return untied
	}
	hasEquation := slices.ContainsFunc(c.facts, func(a *formula) bool { return a.signs == field.Zero })
	if untied == never || hasEquation && c.excluded(allOf(allOf(c.facts...), untied), tieEffort) {
		return always
	}
	return untied
}

// realAnd returns the condition that e is real and holds. Where it turns real is a boundary too.
func (c *compiler) realAnd(e *ast.Expr) *formula {
	exists := c.domain(e, false)
	if c.margins == nil {
		return allOf(exists, c.condition(e))
	}
	var m margins
	f := c.collecting(&m, e)
	apart := exists.replace(func(a *formula) *formula {
		return allOf(a, c.margin(a.quantity.Frac()))
	})
	c.margins.clear = append(c.margins.clear, anyOf(exists.not(), allOf(apart, allOf(m.clear...))))
	return allOf(exists, f)
}
