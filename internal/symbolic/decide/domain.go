package decide

// This file finds where an expression has a value. It can lack one in two ways, which are kept apart:
// a root or a logarithm is not real, or there is a pole, as in a division by zero.

import (
	"epic/ast"
	"epic/internal/operator"
	"epic/internal/symbolic/budget"
	"epic/internal/symbolic/field"
)

// whereDefined returns the condition that e is real and has no pole.
func (c *compiler) whereDefined(e *ast.Expr) *formula { return c.domain(e, true) }

// whereReal returns the condition that e is real, whether or not it has a pole.
func (c *compiler) whereReal(e *ast.Expr) *formula { return c.domain(e, false) }

type domainKey struct {
	of           *ast.Expr
	withoutPoles bool
}

func (c *compiler) domain(e *ast.Expr, withoutPoles bool) *formula {
	if len(e.Args()) == 0 {
		return always
	}
	key := domainKey{e, withoutPoles}
	if c.domains[key] == nil {
		c.solver.meter.Spend(budget.Microsecond)
		c.domains[key] = c.findDomain(e, withoutPoles)
	}
	return c.domains[key]
}

func (c *compiler) findDomain(e *ast.Expr, withoutPoles bool) *formula {
	of := func(arg *ast.Expr) *formula { return c.domain(arg, withoutPoles) }
	x := e.Arg(0)
	switch {
	case e.IsWord(wordDefined):
		return always
	case e.IsWord(wordReal):
		return anyOf(c.whereReal(x).not(), of(x))
	case e.Op() == ast.OpIf:
		// Only the operand that is chosen needs a value.
		when, then, otherwise := c.conditionWith(nil, x), of(e.Arg(1)), of(e.Arg(2))
		return allOf(of(x), anyOf(when.not(), then), anyOf(when, otherwise))
	}
	operands := allOf(mapSlice(e.Args(), of)...)
	if operands == never {
		return never
	}
	nonZero := func(divisor *ast.Expr) *formula {
		if !withoutPoles {
			return always
		}
		return c.compare(divisor, field.NonZero)
	}
	if margin := operator.DomainMargin(e); margin != nil {
		operands = allOf(operands, c.compare(margin, field.NonNegative))
	}
	if divisor := operator.ZeroAtPoles(e); divisor != nil {
		operands = allOf(operands, nonZero(divisor))
	}
	if e.Op() == ast.OpPow {
		// A negative base needs a whole exponent, and a base of zero one that is not negative.
		n := e.Arg(1)
		if isWhole := c.compare(ast.Sub(n, ast.New(ast.OpFloor, n)), field.Zero); isWhole != always {
			operands = allOf(operands, anyOf(c.compare(x, field.NonNegative), isWhole))
		}
		if notNegative := c.compare(n, field.NonNegative); notNegative != always {
			operands = allOf(operands, anyOf(nonZero(x), notNegative))
		}
	}
	return operands
}

// MayBeUnreal reports whether e holds a root, a logarithm or the like.
func MayBeUnreal(e *ast.Expr) bool {
	return ast.Contains(e, func(node *ast.Expr) bool { return operator.RealWhere(node) != nil })
}
