package decide

// The field knows sums, products, square roots, exp and ln. This file writes other operations in
// those, by cases where they switch: abs(x) is x where x >= 0, and -x elsewhere.

import (
	"math/big"
	"slices"

	"epic/ast"
	"epic/internal/symbolic/budget"
	"epic/internal/symbolic/field"
	"epic/internal/symbolic/interval"
	"epic/internal/symbolic/poly"
)

// A piece is what an expression equals where a condition holds.
type piece struct {
	when  *formula
	value *ast.Expr
}

func everywhere(value *ast.Expr) []piece { return []piece{{always, value}} }

func either(when *formula, then, otherwise *ast.Expr) []piece {
	return []piece{{when, then}, {when.not(), otherwise}}
}

// These are charged for each node of an expression.
const (
	visitCost   budget.Work = 100
	rewriteCost budget.Work = 200
)

// branch splits e into cases until the field can read it. It compiles the expression of each case
// with plain, and returns the condition that some case applies and its formula holds.
func (c *compiler) branch(e *ast.Expr, plain func(*ast.Expr) *formula) *formula {
	switched, pieces := c.firstSwitch(e, map[*ast.Expr]bool{})
	if switched == nil {
		return plain(e)
	}
	outer := c.branchAtoms
	defer func() { c.branchAtoms = outer }()
	var cases []*formula
	for _, p := range pieces {
		when := p.when.assuming(outer)
		if when == never {
			continue
		}
		atoms, _ := when.conjuncts()
		c.branchAtoms = slices.Concat(outer, atoms)
		simpler := ast.Rewrite(e, func(node *ast.Expr) *ast.Expr {
			c.solver.meter.Spend(rewriteCost)
			if node == switched {
				return p.value
			}
			return node
		})
		cases = append(cases, allOf(when, c.branch(simpler, plain)))
	}
	return anyOf(cases...)
}

// firstSwitch finds an innermost node that the field cannot read as it stands. An if goes before
// its operands, since the one that is not chosen need not be defined.
func (c *compiler) firstSwitch(e *ast.Expr, seen map[*ast.Expr]bool) (*ast.Expr, []piece) {
	if len(e.Args()) == 0 || seen[e] {
		return nil, nil
	}
	seen[e] = true
	c.solver.meter.Spend(visitCost)
	if e.Op() != ast.OpIf {
		for _, arg := range e.Args() {
			if node, pieces := c.firstSwitch(arg, seen); node != nil {
				return node, pieces
			}
		}
	}
	if pieces := c.pieces(e); pieces != nil {
		return e, pieces
	}
	return nil, nil
}

// pieces returns what the outermost operation of e comes to, or nil if the field can read it.
func (c *compiler) pieces(e *ast.Expr) []piece {
	x := e.Arg(0)
	switch op := e.Op(); op {
	case ast.OpIf:
		return either(c.conditionWith(nil, x), e.Arg(1), e.Arg(2))
	case ast.OpAbs:
		return either(c.compare(x, field.NonNegative), x, ast.Neg(x))
	case ast.OpMin, ast.OpMax:
		if rest := e.Args()[1:]; len(rest) > 1 {
			return everywhere(ast.New(op, x, ast.New(op, rest...)))
		}
		firstWins := field.NonNegative
		if op == ast.OpMin {
			firstWins = field.NonPositive
		}
		return either(c.compare(difference(e), firstWins), x, e.Arg(1))
	case ast.OpSqrt:
		return c.rootPieces(x)
	case ast.OpPow:
		return c.powerPieces(x, e.Arg(1))
	case ast.OpSin, ast.OpCos:
		return c.anglePieces(op, x)
	case ast.OpTan:
		return everywhere(ast.Div(ast.New(ast.OpSin, x), ast.New(ast.OpCos, x)))
	case ast.OpSinh, ast.OpCosh, ast.OpTanh, ast.OpSech:
		return everywhere(inExponentials(op, x))
	default:
		return nil
	}
}

// inExponentials writes a hyperbolic function of x by its definition.
func inExponentials(op ast.Op, x *ast.Expr) *ast.Expr {
	up, down := ast.New(ast.OpExp, x), ast.New(ast.OpExp, ast.Neg(x))
	odd, even, two := ast.Sub(up, down), ast.Add(up, down), ast.Int(2)
	switch op {
	case ast.OpSinh:
		return ast.Div(odd, two)
	case ast.OpCosh:
		return ast.Div(even, two)
	case ast.OpTanh:
		return ast.Div(odd, even)
	default:
		return ast.Div(two, even)
	}
}

// rootPieces sets a zero radicand apart where the field would write sqrt(x^2*y) as x*sqrt(y),
// which is not real at x = 0 and y < 0.
func (c *compiler) rootPieces(radicand *ast.Expr) []piece {
	f := c.solver.field
	x, ok := c.read(radicand)
	if !ok || f.SignOf(x).Within(field.NonNegative) {
		return nil
	}
	_, factors := f.Factor(x.Num())
	isVanishingSquare := func(factor poly.Factor) bool { return factor.Exp > 1 && f.Sign(factor.Poly)&field.Zero != 0 }
	if !slices.ContainsFunc(factors, isVanishingSquare) {
		return nil
	}
	return either(c.solver.hasSign(x, field.Zero), ast.Int(0), word(wordRoot, radicand))
}

// powerPieces writes a power whose exponent is not whole with sqrt, or else with exp and ln.
func (c *compiler) powerPieces(base, exponent *ast.Expr) []piece {
	x, ok := c.read(exponent)
	n, isNumber := x.Rat()
	switch {
	case !ok || isNumber && n.IsInt():
		return nil
	case isNumber && n.Denom().Cmp(big.NewInt(2)) == 0:
		return everywhere(ast.Pow(ast.New(ast.OpSqrt, base), ast.Number(new(big.Rat).SetInt(n.Num()))))
	}
	powerOf := func(positive *ast.Expr) *ast.Expr {
		return ast.New(ast.OpExp, ast.Mul(exponent, ast.New(ast.OpLn, positive)))
	}
	zeroBase := c.compare(base, field.Zero)
	zeroExponent := c.solver.hasSign(x, field.Zero)
	return []piece{
		{c.compare(base, field.Positive), powerOf(base)},
		{allOf(zeroBase, zeroExponent), ast.Int(1)},
		{allOf(zeroBase, zeroExponent.not()), ast.Int(0)},
		{c.compare(base, field.Negative), ast.Mul(word(wordParity, exponent), powerOf(ast.Neg(base)))},
	}
}

// An angle is taken apart only if it is a sum of so few terms, or so small a whole multiple, since
// each step doubles the length of the formula.
const (
	maxAngleTerms    = 3
	maxAngleMultiple = 8
)

// anglePieces applies the symmetries and the addition formulas to a sine or a cosine, so that the
// identities between related angles become ones between polynomials.
func (c *compiler) anglePieces(op ast.Op, angle *ast.Expr) []piece {
	s, f := c.solver, c.solver.field
	x, ok := c.read(angle)
	if !ok || x.IsZero() {
		return nil
	}
	if s.isNumber(f.Mul(x.Num(), x.Den())) {
		if value, err := interval.Eval(s.meter, ast.New(op, s.expr(x)), nil, firstBits); err == nil && value.IsExact() {
			return everywhere(ast.Number(value.Lo))
		}
	}
	terms := x.Num().Terms()
	first, n := f.Quo(poly.FromTerms(terms[:1]), x.Den()), terms[0].Coef
	switch {
	case len(terms) > maxAngleTerms:
		return nil
	case len(terms) > 1: // The first term is split from the others.
	case n.Sign() < 0 && op == ast.OpSin:
		return everywhere(ast.Neg(ast.New(op, s.expr(x.Neg()))))
	case n.Sign() < 0:
		return everywhere(ast.New(op, s.expr(x.Neg())))
	case n.Cmp(big.NewInt(1)) > 0 && n.Cmp(big.NewInt(maxAngleMultiple)) <= 0 && x.Den().Equal(poly.Int(1)):
		first = f.Over(first, poly.Const(n).Frac())
	default:
		return nil
	}
	// sin(a + b) = sin(a)*cos(b) + cos(a)*sin(b), and cos(a + b) = -sin(a)*sin(b) + cos(a)*cos(b).
	a, b := s.expr(first), s.expr(f.Minus(x, first))
	withSin, withCos := ast.New(ast.OpCos, b), ast.New(ast.OpSin, b)
	if op == ast.OpCos {
		withSin, withCos = ast.Neg(withCos), withSin
	}
	return everywhere(ast.Add(ast.Mul(ast.New(ast.OpSin, a), withSin), ast.Mul(ast.New(ast.OpCos, a), withCos)))
}
