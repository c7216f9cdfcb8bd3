package decide

// This file turns a condition as it was written into a formula: "and" and "or" of statements about the
// signs of polynomials. Each if, min, max and abs is first split into its branches, so that what is left is
// a quotient of polynomials. A function such as exp stands in those as an opaque symbol of its own. A word
// is a node for something that arithmetic cannot write, such as a coefficient of a characteristic polynomial.

import (
	"maps"
	"math/big"

	"epic/ast"
	"epic/internal/symbolic/budget"
	"epic/internal/symbolic/field"
	"epic/internal/symbolic/poly"
)

// A compiler turns conditions into formulas for one case of a problem, in which some variables are
// bound to expressions in the others.
type compiler struct {
	solver *solver
	bound  map[string]*ast.Expr
	reader *field.Reader
	// facts are atoms that hold throughout the case. They only ever choose between equivalent formulas.
	facts []*formula
	// thin says that the case has fewer dimensions than the problem, and so may lie wholly on a boundary.
	// An iff lets its sides differ there.
	thin bool

	// margins collects the boundaries of the iff that is being compiled. It is nil outside an iff.
	margins *margins
	// branchAtoms are the conditions of the pieces that are being compiled.
	branchAtoms []*formula

	// These remember what was worked out for a matrix or an expression.
	charPolys map[*ast.Expr][]poly.Frac
	spectra   map[*ast.Expr]*spectrum
	domains   map[domainKey]*formula
}

func (s *solver) newCompiler(bound map[string]*ast.Expr) *compiler {
	c := &compiler{
		solver:    s,
		bound:     bound,
		charPolys: map[*ast.Expr][]poly.Frac{},
		spectra:   map[*ast.Expr]*spectrum{},
		domains:   map[domainKey]*formula{},
	}
	c.reader = &field.Reader{Field: s.field, Definitions: bound, Leaf: c.readWord}
	return c
}

// binding returns a new compiler with more variables bound.
func (c *compiler) binding(more map[string]*ast.Expr) *compiler {
	bound := map[string]*ast.Expr{}
	maps.Copy(bound, c.bound)
	maps.Copy(bound, more)
	narrower := c.solver.newCompiler(bound)
	narrower.thin = c.thin
	return narrower
}

// condition returns a formula that agrees with e wherever e is defined.
func (c *compiler) condition(e *ast.Expr) *formula {
	c.solver.meter.Spend(budget.Microsecond)
	switch op := e.Op(); {
	case op == ast.OpTrue || op == ast.OpFalse:
		return constant(op == ast.OpTrue)
	case op == ast.OpAnd:
		return allOf(mapSlice(e.Args(), c.condition)...)
	case op == ast.OpOr:
		return anyOf(mapSlice(e.Args(), c.condition)...)
	case op == ast.OpNot:
		return c.condition(e.Arg(0)).not()
	case op == ast.OpIff:
		return c.iff(e)
	case op.IsComparison():
		gap := difference(e)
		isInequality := op != ast.OpEq && op != ast.OpNe
		if c.margins != nil && isInequality {
			c.addMargin(gap)
		}
		return c.compare(gap, field.SignsFor(op))
	case e.IsWord(wordDefined):
		return allOf(c.whereDefined(e.Arg(0)), c.condition(e.Arg(0)))
	case e.IsWord(wordReal):
		return c.realAnd(e.Arg(0))
	case e.IsWord(wordDelayed) || e.IsWord(wordNear):
		return unknown // These have no formula in signs, and are judged only at points.
	}
	property, list := Spectral(e.Name()), e.Arg(0)
	f := c.branch(list, func(plain *ast.Expr) *formula { return c.spectral(property, plain) })
	if c.margins != nil {
		c.margins.add(c.branch(list, func(plain *ast.Expr) *formula { return c.spectralMargin(property, plain) }))
	}
	return f
}

// difference returns the first operand of e less the second.
func difference(e *ast.Expr) *ast.Expr { return ast.New(ast.OpSub, e.Arg(0), e.Arg(1)) }

// compare returns the condition that e has one of the signs.
func (c *compiler) compare(e *ast.Expr, signs field.Signs) *formula {
	return c.branch(e, func(plain *ast.Expr) *formula {
		x, ok := c.read(plain)
		if !ok {
			return never
		}
		if c.solver.field.Holds(x, field.Opaque) {
			c.noteLogarithms(plain)
		}
		return c.solver.hasSign(x, signs)
	})
}

// isNonZero reports whether the facts show at a glance that p is not zero.
func (c *compiler) isNonZero(p poly.Poly) bool {
	return c.solver.hasSign(p.Frac(), field.NonZero).assuming(c.facts) == always
}

// read returns the value of an expression without switches, or false if it is nowhere defined.
func (c *compiler) read(e *ast.Expr) (poly.Frac, bool) {
	x, err := c.reader.Read(e)
	return c.solver.normal(x), err == nil
}

// readOnePiece is read for any expression. It returns false if several of its pieces may apply.
func (c *compiler) readOnePiece(e *ast.Expr) (x poly.Frac, ok bool) {
	pieces := 0
	c.branch(e, func(plain *ast.Expr) *formula {
		x, ok = c.read(plain)
		pieces++
		return never
	})
	return x, ok && pieces == 1
}

// readMatrix is read for each entry of a list of rows.
func (c *compiler) readMatrix(list *ast.Expr) ([][]poly.Frac, bool) {
	defined := true
	m := mapSlice(MatrixOf(list), func(row []*ast.Expr) []poly.Frac {
		return mapSlice(row, func(entry *ast.Expr) poly.Frac {
			x, ok := c.read(entry)
			defined = defined && ok
			return x
		})
	})
	return m, defined
}

// readWord returns the value of one of this package's words that stand for numbers.
func (c *compiler) readWord(e *ast.Expr) (poly.Frac, error) {
	switch {
	case e.IsWord(wordParity):
		return c.readParity(e.Arg(0))
	case e.IsWord(wordLag):
		return c.readLag(e)
	case e.IsWord(wordRoot):
		return c.reader.Read(ast.New(ast.OpSqrt, e.Arg(0)))
	}
	return c.readCoefficient(e.Arg(0), intOf(e.Arg(1)))
}

// readCoefficient returns that of z^power in the characteristic polynomial of a list of rows.
func (c *compiler) readCoefficient(list *ast.Expr, power int) (poly.Frac, error) {
	if _, known := c.charPolys[list]; !known {
		m, ok := c.readMatrix(list)
		if !ok {
			return poly.Frac{}, field.ErrUndefined
		}
		c.charPolys[list] = c.solver.field.CharPoly(m)
	}
	return c.charPolys[list][power], nil
}

// readParity returns (-1)^exponent. It takes a whole constant out of the exponent, so that
// (-1)^(n + 1) and (-1)^n share a symbol.
func (c *compiler) readParity(exponent *ast.Expr) (poly.Frac, error) {
	f := c.solver.field
	n, err := c.reader.Read(exponent)
	if err != nil {
		return poly.Frac{}, err
	}
	sign := field.Int(1)
	if n.Den().Equal(poly.Int(1)) {
		whole := n.Num().Constant()
		n = f.Minus(n, poly.Const(whole).Frac())
		if isOdd := new(big.Int).Abs(whole).Bit(0) == 1; isOdd {
			sign = field.Int(-1)
		}
	}
	power, _ := f.Apply(ast.OpPow, field.Int(-1), n) // a power of -1 always has a symbol
	return f.Times(sign, power), nil
}
