package meaning

import (
	"slices"

	"epic/ast"
	"epic/internal/operator"
	"epic/internal/symbolic/budget"
	"epic/internal/symbolic/decide"
	"epic/internal/symbolic/diff"
)

// A calculus differentiates written-out expressions for one claim. A derivative's formula may have a
// value where there is no derivative, as at a kink. So it also notes where each one exists.
type calculus struct {
	env   *Environment
	notes *Notes
	// defined are expressions that have a value only where the claim has a meaning.
	defined []*ast.Expr
}

// differentiationCost is charged for each node of an expression.
const differentiationCost budget.Work = 300

// partial returns the derivative of e by a name. It counts as undefined where e is, and at its kinks.
func (c *calculus) partial(e *ast.Expr, x string) *ast.Expr {
	e = decide.Arithmetic(e)
	if !slices.Contains(c.defined, e) {
		c.defined = append(c.defined, e)
	}
	ast.Walk(e, func(node *ast.Expr) bool {
		c.env.Meter.Spend(differentiationCost)
		for _, gap := range operator.Breaks(node) {
			if !diff.Diff(gap, x).IsInt(0) {
				c.requireNonZero(gap)
			}
		}
		return true
	})
	return diff.Diff(e, x)
}

// requireNonZero leaves the claim without a meaning where e is zero.
func (c *calculus) requireNonZero(e *ast.Expr) {
	c.defined = append(c.defined, ast.New(ast.OpDiv, ast.Int(1), e))
}

// withPlaceholders runs work on expressions in which names stand for other expressions, so that
// these are held constant or can be differentiated by. It puts them back in what work found must be defined.
func (c *calculus) withPlaceholders(standFor map[string]*ast.Expr, work func()) {
	from := len(c.defined)
	defer func() {
		for i := from; i < len(c.defined); i++ {
			c.defined[i] = ast.Substitute(c.defined[i], standFor)
		}
	}()
	work()
}

// drift returns the rate of e along solutions, or in discrete time its change in one step.
func (c *calculus) drift(e *ast.Expr) *ast.Expr {
	env := c.env
	e = env.inCompartments(e)
	switch {
	case ast.Has(e, ast.OpDelay):
		return c.notes.fail("the rate of a delayed value is not known")
	case env.Model.Discrete:
		return ast.Sub(c.afterStep(e), e)
	case env.hasMovingStep(e):
		return c.notes.fail("what can jump has no rate")
	}
	sum := c.partial(e, timeName)
	names := ast.Names(e)
	for i, x := range env.Model.Compartments {
		if slices.Contains(names, x.Name) {
			sum = ast.Add(sum, ast.Mul(c.partial(e, x.Name), env.rate(i)))
		}
	}
	return sum
}

// inCompartments writes out e with each total as its sum, even one within a definition.
func (env *Environment) inCompartments(e *ast.Expr) *ast.Expr {
	return env.inline(env.totalsAsSums(env.inline(e)))
}

// hasMovingStep reports whether e holds a floor, a comparison or the like that moves with the state or with time.
func (env *Environment) hasMovingStep(e *ast.Expr) bool {
	return ast.Contains(e, func(node *ast.Expr) bool { return operator.Jumps(node.Op()) && env.moves(node) })
}

// moves reports whether a written-out expression may change along a solution.
func (env *Environment) moves(e *ast.Expr) bool {
	return ast.Has(e, ast.OpTime) || !env.Structure.IsConstant(e)
}

// totalDerivative returns the derivative of e by t, while its compartments follow their equations.
// Unlike drift, it leaves the totals standing in an expression without compartments.
func (c *calculus) totalDerivative(e *ast.Expr) *ast.Expr {
	if c.env.Structure.IsConstant(e) {
		return c.partial(e, timeName)
	}
	return c.drift(e)
}

// afterStep returns e at t + 1, in discrete time.
func (c *calculus) afterStep(e *ast.Expr) *ast.Expr {
	return ast.Rewrite(e, func(node *ast.Expr) *ast.Expr {
		switch {
		case node.Op() == ast.OpName && c.env.IsCompartment(node.Name()):
			return c.env.rate(c.env.indexOf(node.Name()))
		case node.Op() == ast.OpTime:
			return ast.Add(node, ast.Int(1))
		}
		return node
	})
}

// gradient returns the derivatives of a rate by each compartment. One by a delayed value is multiplied
// by its [decide.Lag]. The rate may hold placeholders, which are put back.
func (c *calculus) gradient(rate *ast.Expr, standFor map[string]*ast.Expr) []*ast.Expr {
	row := slices.Repeat([]*ast.Expr{ast.Int(0)}, len(c.env.rates))
	uses := c.env.Structure.Uses(rate)
	rate, delayed := withNamedDelays(rate)
	for _, d := range delayed {
		standFor[d.String()] = ast.Name(d.Name())
	}
	c.withPlaceholders(standFor, func() {
		for _, j := range uses {
			row[j] = c.partial(rate, c.env.nameOf(j))
		}
		for _, d := range delayed {
			j := c.env.indexOf(d.Name())
			row[j] = ast.Add(row[j], ast.Mul(c.partial(rate, d.String()), decide.Lag(d.Arg(0))))
		}
	})
	for j := range row {
		row[j] = ast.Substitute(row[j], standFor)
	}
	return row
}

// withNamedDelays returns e with a placeholder for each delayed value, whose name is that value as text.
func withNamedDelays(e *ast.Expr) (named *ast.Expr, delayed []*ast.Expr) {
	named = ast.Rewrite(e, func(node *ast.Expr) *ast.Expr {
		if node.Op() != ast.OpDelay {
			return node
		}
		delayed = appendNew(delayed, node)
		return ast.Name(node.String())
	})
	return named, delayed
}
