package decide

import (
	"math/big"
	"slices"

	"epic/ast"
	"epic/internal/operator"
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

// branch splits e into cases until no if, min, max, abs or general power is left in it.
func (c *compiler) branch(e *ast.Expr, plain func(*ast.Expr) *formula) *formula {
	node, pieces := c.firstSwitch(e, map[*ast.Expr]bool{})
	if node == nil {
		return plain(e)
	}
	outer := c.inForce
	defer func() { c.inForce = outer }()
	var cases []*formula
	for _, p := range pieces {
		when := p.when.under(outer)
		if when == never {
			continue
		}
		atoms, _ := when.conjuncts()
		c.inForce = slices.Concat(outer, atoms)
		cases = append(cases, allOf(when, c.branch(ast.Rewrite(e, func(n *ast.Expr) *ast.Expr {
			c.Meter.Spend(200)
			return pick(n == node, p.value, n)
		}), plain)))
	}
	return anyOf(cases...)
}

// firstSwitch finds an innermost node that algebra cannot read as it stands.
func (c *compiler) firstSwitch(e *ast.Expr, seen map[*ast.Expr]bool) (*ast.Expr, []piece) {
	if len(e.Args()) == 0 || seen[e] {
		return nil, nil
	}
	seen[e] = true
	c.Meter.Spend(100)
	for i := 0; i < len(e.Args()) && e.Op() != ast.OpIf; i++ {
		if node, pieces := c.firstSwitch(e.Arg(i), seen); node != nil {
			return node, pieces
		}
	}
	if pieces := c.pieces(e); pieces != nil {
		return e, pieces
	}
	return nil, nil
}

// wordRoot marks a square root whose radicand is known not to be zero.
const wordRoot = "root"

func (c *compiler) pieces(e *ast.Expr) []piece {
	either := func(when *formula, a, b *ast.Expr) []piece { return []piece{{when, a}, {when.not(), b}} }
	x := e.Arg(0)
	switch op := e.Op(); op {
	case ast.OpIf:
		return either(c.collecting(nil, x), e.Arg(1), e.Arg(2))
	case ast.OpAbs:
		return either(c.compare(x, field.NonNegative), x, ast.Neg(x))
	case ast.OpMin, ast.OpMax:
		if rest := e.Args()[1:]; len(rest) > 1 {
			return []piece{{always, ast.New(op, x, ast.New(op, rest...))}}
		}
		return either(c.compare(difference(e), pick(op == ast.OpMin, field.NonPositive, field.NonNegative)), x, e.Arg(1))
	case ast.OpSqrt:
		return c.rootPieces(x)
	case ast.OpPow:
		return c.powerPieces(x, e.Arg(1))
	case ast.OpSin, ast.OpCos:
		return c.anglePieces(e)
	case ast.OpTan:
		return []piece{{always, ast.Div(ast.New(ast.OpSin, x), ast.New(ast.OpCos, x))}}
	case ast.OpSinh, ast.OpCosh, ast.OpTanh, ast.OpSech:
		up, down, two := ast.New(ast.OpExp, x), ast.New(ast.OpExp, ast.Neg(x)), ast.Int(2)
		odd, even := ast.Sub(up, down), ast.Add(up, down)
		forms := map[ast.Op][2]*ast.Expr{ast.OpSinh: {odd, two}, ast.OpCosh: {even, two}, ast.OpTanh: {odd, even}, ast.OpSech: {two, even}}
		return []piece{{always, ast.Div(forms[op][0], forms[op][1])}}
	default:
		return nil
	}
}

// rootPieces sets a zero radicand apart where the field would write sqrt(x^2*y) as x*sqrt(y),
// which is not real at x = 0 and y < 0.
func (c *compiler) rootPieces(radicand *ast.Expr) []piece {
	x, ok := c.read(radicand)
	if !ok || c.SignOf(x).Within(field.NonNegative) {
		return nil
	}
	_, factors := c.Factor(x.Num())
	if !slices.ContainsFunc(factors, func(f poly.Factor) bool { return f.Exp > 1 && c.Sign(f.Poly)&field.Zero != 0 }) {
		return nil
	}
	zero := c.is(x, field.Zero)
	return []piece{{zero, ast.Int(0)}, {zero.not(), ast.Named(ast.OpWord, wordRoot, radicand)}}
}

// powerPieces writes a general power with exp and ln, whose rules the field knows.
func (c *compiler) powerPieces(base, exponent *ast.Expr) []piece {
	x, ok := c.read(exponent)
	n, isNumber := x.Rat()
	switch {
	case !ok || isNumber && n.IsInt():
		return nil
	case isNumber && n.Denom().Cmp(big.NewInt(2)) == 0:
		return []piece{{always, ast.Pow(ast.New(ast.OpSqrt, base), ast.Number(new(big.Rat).SetInt(n.Num())))}}
	}
	power := func(positive *ast.Expr) *ast.Expr {
		return ast.New(ast.OpExp, ast.Mul(exponent, ast.New(ast.OpLn, positive)))
	}
	zero, flat := c.compare(base, field.Zero), c.is(x, field.Zero)
	return []piece{
		{c.compare(base, field.Positive), power(base)},
		{allOf(zero, flat), ast.Int(1)},
		{allOf(zero, flat.not()), ast.Int(0)},
		{c.compare(base, field.Negative), ast.Mul(ast.Named(ast.OpWord, wordParity, exponent), power(ast.Neg(base)))},
	}
}

// maxMultiple is the largest whole multiple of an angle that is taken apart.
const maxMultiple = 8

// anglePieces applies the addition formulas to a sine or a cosine.
func (c *compiler) anglePieces(e *ast.Expr) []piece {
	x, ok := c.read(e.Arg(0))
	if !ok || x.IsZero() {
		return nil
	}
	if len(c.plainIn(c.Mul(x.Num(), x.Den()))) == 0 {
		if value, err := interval.Eval(c.Meter, ast.New(e.Op(), c.expr(x)), nil, 64); err == nil && value.IsExact() {
			return []piece{{always, ast.Number(value.Lo)}}
		}
	}
	terms := x.Num().Terms()
	first := c.Quo(poly.FromTerms(terms[:1]), x.Den())
	switch n := terms[0].Coef; {
	case len(terms) == 1 && n.Sign() < 0:
		mirrored := ast.New(e.Op(), c.expr(x.Neg()))
		return []piece{{always, pick(e.Op() == ast.OpSin, ast.Neg(mirrored), mirrored)}}
	case len(terms) > 3:
		return nil
	case len(terms) > 1:
	case n.Cmp(big.NewInt(1)) > 0 && n.Cmp(big.NewInt(maxMultiple)) <= 0 && x.Den().Equal(poly.Int(1)):
		first = c.Over(first, poly.Const(n).Frac())
	default:
		return nil
	}
	a, b := c.expr(first), c.expr(c.Minus(x, first))
	sinB, cosB := ast.New(ast.OpSin, b), ast.New(ast.OpCos, b)
	if e.Op() == ast.OpCos {
		sinB, cosB = cosB, ast.Neg(sinB)
	}
	return []piece{{always, ast.Add(ast.Mul(ast.New(ast.OpSin, a), cosB), ast.Mul(ast.New(ast.OpCos, a), sinB))}}
}

type domainKey struct {
	of       *ast.Expr
	divisors bool
}

// domain returns the condition that e is real and, if divisors is set, divides by no zero.
func (c *compiler) domain(e *ast.Expr, divisors bool) *formula {
	if len(e.Args()) == 0 {
		return always
	}
	key := domainKey{e, divisors}
	if c.domains[key] == nil {
		c.Meter.Spend(budget.Microsecond)
		c.domains[key] = c.findDomain(e, divisors)
	}
	return c.domains[key]
}

func (c *compiler) findDomain(e *ast.Expr, divisors bool) *formula {
	of := func(arg *ast.Expr) *formula { return c.domain(arg, divisors) }
	x := e.Arg(0)
	switch {
	case e.IsWord(wordDefined):
		return always
	case e.IsWord(wordReal):
		return anyOf(c.domain(x, false).not(), of(x))
	case e.Op() == ast.OpIf:
		when, a, b := c.collecting(nil, x), of(e.Arg(1)), of(e.Arg(2))
		return allOf(of(x), anyOf(when.not(), a), anyOf(when, b))
	}
	operands := allOf(each(e.Args(), of)...)
	nonZero := func(divisor *ast.Expr) *formula {
		if !divisors {
			return always
		}
		return c.compare(divisor, field.NonZero)
	}
	if operands == never {
		return never
	}
	if margin := operator.DomainMargin(e); margin != nil {
		operands = allOf(operands, c.compare(margin, field.NonNegative))
	}
	if divisor := operator.ZeroAtPoles(e); divisor != nil {
		operands = allOf(operands, nonZero(divisor))
	}
	if e.Op() == ast.OpPow {
		n := e.Arg(1)
		if whole := c.compare(ast.Sub(n, ast.New(ast.OpFloor, n)), field.Zero); whole != always {
			operands = allOf(operands, anyOf(c.compare(x, field.NonNegative), whole))
		}
		if rising := c.compare(n, field.NonNegative); rising != always {
			operands = allOf(operands, anyOf(nonZero(x), rising))
		}
	}
	return operands
}
