package decide

import (
	"maps"
	"math/big"
	"slices"

	"epic/ast"
	"epic/internal/symbolic/budget"
	"epic/internal/symbolic/field"
	"epic/internal/symbolic/poly"
	"epic/internal/symbolic/prove"
)

// A compiler turns conditions into formulas, with expressions in place of some variables.
type compiler struct {
	*universe
	bound  map[string]*ast.Expr
	reader *field.Reader
	// facts hold in every case of interest. They only ever choose between equivalent formulas.
	facts []*formula
	// thin says that the cases of interest are special ones among those of the problem, and so a boundary.
	thin bool

	margins     *margins // nil outside an iff
	inForce     []*formula
	polynomials map[*ast.Expr][]poly.Frac
	spectra     map[*ast.Expr]*spectrum
	domains     map[domainKey]*formula
}

// A universe is what the compilers of one problem share.
type universe struct {
	*field.Field
	Problem
	quantities map[string]*quantity
	flat       map[poly.Var]*ast.Expr
	z          poly.Var // of characteristic polynomials
	// logarithms are those that were read, before the field split them into sums.
	logarithms []logarithm
	lags       []lag
	// forReader solves equations for compartments even where a parameter would be easier.
	forReader bool
	// byRadicals also solves equations that are quadratic in a variable.
	byRadicals bool
}

func newUniverse(meter *budget.Meter, p Problem) *universe {
	u := &universe{Field: field.New(meter), Problem: p, quantities: map[string]*quantity{}, flat: map[poly.Var]*ast.Expr{}}
	for _, v := range p.Variables {
		u.Declare(field.Symbol{Name: v.Name, Range: v.Range, Typical: v.Usual, Varies: v.State})
	}
	u.z = u.Declare(field.Symbol{Expr: ast.Name("z")})
	return u
}

func (u *universe) compiler(bound map[string]*ast.Expr) *compiler {
	c := &compiler{
		universe: u, bound: bound,
		polynomials: map[*ast.Expr][]poly.Frac{}, spectra: map[*ast.Expr]*spectrum{}, domains: map[domainKey]*formula{},
	}
	c.reader = &field.Reader{Field: u.Field, Definitions: bound, Leaf: c.readWord}
	return c
}

// binding returns a compiler with more expressions in place of variables.
func (c *compiler) binding(more map[string]*ast.Expr) *compiler {
	bound := map[string]*ast.Expr{}
	maps.Copy(bound, c.bound)
	maps.Copy(bound, more)
	narrower := c.compiler(bound)
	narrower.thin = c.thin
	return narrower
}

func (u *universe) prover(effort budget.Work) prove.Prover {
	return prove.Prover{Field: u.Field, Effort: effort}
}

// read returns the value of an expression without switches, or false if it is nowhere defined.
func (c *compiler) read(e *ast.Expr) (poly.Frac, bool) {
	x, err := c.reader.Read(e)
	return c.normal(x), err == nil
}

func (c *compiler) readWord(e *ast.Expr) (poly.Frac, error) {
	if e.IsWord(wordParity) {
		return c.parity(e.Arg(0))
	}
	if e.IsWord(wordLag) {
		return c.readLag(e)
	}
	if e.IsWord(wordRoot) {
		return c.reader.Read(ast.New(ast.OpSqrt, e.Arg(0)))
	}
	k, known := c.polynomials[e.Arg(0)]
	if !known {
		m, ok := c.readMatrix(e.Arg(0))
		if !ok {
			return poly.Frac{}, field.ErrUndefined
		}
		k = c.CharPoly(m)
		c.polynomials[e.Arg(0)] = k
	}
	return k[e.Arg(1).Value().Num().Int64()], nil
}

// parity returns (-1)^n with the whole constant of n taken out.
func (c *compiler) parity(e *ast.Expr) (poly.Frac, error) {
	n, err := c.reader.Read(e)
	sign := field.Int(1)
	if whole := n.Num().Constant(); n.Den().Equal(poly.Int(1)) {
		n, sign = c.Minus(n, poly.Const(whole).Frac()), field.Int(1-2*int64(new(big.Int).Abs(whole).Bit(0)))
	}
	x, _ := c.Apply(ast.OpPow, field.Int(-1), n)
	return c.Times(sign, x), err
}

func (c *compiler) readMatrix(list *ast.Expr) ([][]poly.Frac, bool) {
	defined := true
	m := each(MatrixOf(list), func(row []*ast.Expr) []poly.Frac {
		return each(row, func(entry *ast.Expr) poly.Frac {
			x, ok := c.read(entry)
			defined = defined && ok
			return x
		})
	})
	return m, defined
}

// condition returns a formula that agrees with e wherever e is defined.
func (c *compiler) condition(e *ast.Expr) *formula {
	c.Meter.Spend(budget.Microsecond)
	switch op := e.Op(); {
	case op == ast.OpTrue || op == ast.OpFalse:
		return constant(op == ast.OpTrue)
	case op == ast.OpAnd:
		return allOf(each(e.Args(), c.condition)...)
	case op == ast.OpOr:
		return anyOf(each(e.Args(), c.condition)...)
	case op == ast.OpNot:
		return c.condition(e.Arg(0)).not()
	case op == ast.OpIff:
		return c.iff(e)
	case op.IsComparison():
		gap := difference(e)
		if c.margins != nil && isInequality(op) {
			c.addMargin(gap)
		}
		return c.compare(gap, field.SignsFor(op))
	case e.IsWord(wordDefined):
		return allOf(c.domain(e.Arg(0), true), c.condition(e.Arg(0)))
	case e.IsWord(wordReal):
		return c.realAnd(e.Arg(0))
	case isPointwise(e):
		return unknown
	}
	f := c.branch(e.Arg(0), func(list *ast.Expr) *formula { return c.spectral(Spectral(e.Name()), list) })
	if c.margins != nil {
		c.margins.clear = append(c.margins.clear, c.branch(e.Arg(0), func(list *ast.Expr) *formula { return c.spectralMargin(Spectral(e.Name()), list) }))
	}
	return f
}

// compare returns the condition that e has one of the signs.
func (c *compiler) compare(e *ast.Expr, signs field.Signs) *formula {
	return c.branch(e, func(plain *ast.Expr) *formula {
		x, ok := c.read(plain)
		if !ok {
			return never
		}
		if c.Holds(x, field.Opaque) {
			c.noteLogarithms(plain)
		}
		return c.is(x, signs)
	})
}

// factoringEffort bounds the work of splitting one polynomial of an atom.
const factoringEffort = 40 * budget.Millisecond

// is returns the condition that x, where it is defined, has one of the signs.
func (u *universe) is(x poly.Frac, signs field.Signs) *formula {
	if x = u.normal(x); x.IsZero() {
		return constant(signs&field.Zero != 0)
	}
	if t := among(u.SignOf(x), signs); t != maybe {
		return constant(t == yes)
	}
	// Apart from the zeros of its even factors, x has the sign of the product of the others.
	sign, product := field.Positive, poly.Int(1)
	var evenZeros, oddZeros []*formula
	for i, p := range []poly.Poly{x.Num(), x.Den()} {
		content, factors := u.factors(p)
		sign = sign.Times(field.SignsOf(content.Sign()))
		for _, factor := range factors {
			known := u.knownSign(factor.Poly).Pow(factor.Exp)
			zeros := &oddZeros
			if side := known &^ field.Zero; side.Strict() {
				sign, zeros = sign.Times(side), &evenZeros
			} else {
				product = u.Mul(product, factor.Poly)
			}
			if i == 0 && known&field.Zero != 0 {
				*zeros = append(*zeros, u.atom(factor.Poly, field.Zero))
			}
		}
	}
	vanishes := anyOf(evenZeros...)
	switch {
	case signs == field.Zero:
		return anyOf(vanishes, anyOf(oddZeros...))
	case signs == field.NonZero:
		return anyOf(vanishes, anyOf(oddZeros...)).not()
	case signs&field.Zero != 0:
		return anyOf(vanishes, u.atom(product, signs.Times(sign)))
	}
	return allOf(vanishes.not(), u.atom(product, signs.Times(sign)))
}

func (u *universe) factors(p poly.Poly) (content *big.Int, factors []poly.Factor) {
	if u.Meter.Try(factoringEffort, func() { content, factors = u.Factor(p) }) != nil {
		content, p = p.Primitive()
		factors = []poly.Factor{{Poly: p, Exp: 1}}
	}
	return content, factors
}

func (u *universe) knownSign(p poly.Poly) field.Signs {
	if !p.IsConst() && len(u.plainIn(p)) == 0 {
		return u.numberSign(p, nil)
	}
	return u.Sign(p)
}

// plainIn returns the variables that p depends on.
func (u *universe) plainIn(p poly.Poly) []poly.Var {
	return slices.DeleteFunc(u.Closure(p.Vars()), func(v poly.Var) bool { return u.Symbol(v).Kind != field.Plain })
}

func (u *universe) atom(p poly.Poly, signs field.Signs) *formula {
	if t := among(u.knownSign(p), signs); t != maybe {
		return constant(t == yes)
	}
	return u.rawAtom(p, signs)
}

func (u *universe) rawAtom(p poly.Poly, signs field.Signs) *formula {
	content, p := p.Primitive()
	key := p.Key()
	if u.quantities[key] == nil {
		u.quantities[key] = &quantity{Poly: p}
	}
	return atomOn(u.quantities[key], signs.Times(field.SignsOf(content.Sign())))
}

// expr writes x for another reading, with what each symbol stands for in its place.
func (u *universe) expr(x poly.Frac) *ast.Expr {
	sum := func(p poly.Poly) *ast.Expr {
		u.Meter.Spend(budget.Microsecond.Times(p.Len()))
		return balanced(each(p.Terms(), func(term poly.Term) *ast.Expr {
			product := ast.Number(new(big.Rat).SetInt(term.Coef))
			for _, power := range term.Powers {
				product = ast.Mul(product, ast.Pow(u.symbolExpr(power.Var), ast.Int(int64(power.Exp))))
			}
			return product
		}))
	}
	return ast.Div(sum(x.Num()), sum(x.Den()))
}

// balanced adds in halves, so that reading a long sum takes no quadratic time.
func balanced(terms []*ast.Expr) *ast.Expr {
	switch len(terms) {
	case 0:
		return ast.Int(0)
	case 1:
		return terms[0]
	}
	return ast.New(ast.OpAdd, balanced(terms[:len(terms)/2]), balanced(terms[len(terms)/2:]))
}

func (u *universe) symbolExpr(v poly.Var) *ast.Expr {
	if u.flat[v] == nil {
		switch s := u.Symbol(v); s.Kind {
		case field.Plain:
			u.flat[v] = ast.Name(s.Name)
		case field.Alias:
			u.flat[v] = u.expr(s.Def)
		default:
			u.flat[v] = ast.New(s.Op, each(s.Args, u.expr)...)
		}
	}
	return u.flat[v]
}
