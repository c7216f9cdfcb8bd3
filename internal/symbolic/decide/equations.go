package decide

// This file holds the ways to solve the equations of a region: for a variable in which one is linear
// or quadratic, by undoing an exponential or a logarithm, and all at once by a Gröbner basis.

import (
	"slices"
	"strconv"

	"epic/ast"
	"epic/internal/symbolic/field"
	"epic/internal/symbolic/groebner"
	"epic/internal/symbolic/poly"
)

// A pivot is an equation written as slope*v + rest = 0.
type pivot struct {
	v           poly.Var
	slope, rest poly.Poly
	isSure      bool // The slope is not zero, so solving for v needs no case split.
	cost        int
}

// The cost of a pivot is about the number of its terms, to which these are added. The large ones
// outweigh all that are smaller, and the small ones only break ties.
const (
	costOfSplit = 1 << 20 // The slope may be zero.
	costOfRange = 1 << 10 // The value does not plainly lie in the variable's range.

	costOfDependent = -3
	costOfState     = -1
	// These take the place of the last two in a solver that prefers states.
	costOfPreferredDependent = -1 << 22
	costOfPreferredState     = -1 << 21
)

// bestPivot returns the cheapest way to solve one of the equations for a variable.
func (c *compiler) bestPivot(equations []*formula) (best pivot, found bool) {
	s := c.solver
	for _, a := range equations {
		p := a.quantity.poly
		// A variable that also stands under a root or in a function cannot be solved for.
		nested := s.field.Closure(slices.DeleteFunc(p.Vars(), s.isVariable))
		for _, v := range p.Vars() {
			if p.Degree(v) != 1 || slices.Contains(nested, v) {
				continue
			}
			next := c.pivotOn(p, v)
			next.cost += s.costOfRole(v, len(equations))
			if !found || next.cost < best.cost {
				best, found = next, true
			}
		}
	}
	return best, found
}

func (c *compiler) pivotOn(p poly.Poly, v poly.Var) pivot {
	k := p.Coeffs(v)
	slope, rest := k[1], k[0]
	slopeSigns := field.TermSigns(slope, c.varSigns)
	isSure := slopeSigns.Strict() || c.isNonZero(slope)
	cost := 4*p.Len() + 2*slope.Len() + slope.TotalDegree()
	if !isSure {
		cost += costOfSplit
	}
	r := c.solver.field.Symbol(v).Range
	valueSigns := field.TermSigns(rest, c.varSigns).Times(slopeSigns).Neg()
	if r.Hi != nil || !valueSigns.Within(field.SignsIn(r)|field.Zero) {
		cost += costOfRange
	}
	return pivot{v: v, slope: slope, rest: rest, isSure: isSure, cost: cost}
}

// costOfRole prefers dependent variables to states, and states to parameters. A reader expects a
// dependent variable to go last, when one equation is left.
func (s *solver) costOfRole(v poly.Var, equations int) int {
	isDependent, isState := s.variable(v).Dependent, s.field.IsVarying(v)
	switch {
	case s.prefersStates && isDependent && equations == 1:
		return costOfPreferredDependent
	case s.prefersStates && isState:
		return costOfPreferredState
	case s.prefersStates:
		return 0
	case isDependent:
		return costOfDependent
	case isState:
		return costOfState
	}
	return 0
}

// varSigns returns the signs that its range and the facts leave a symbol.
func (c *compiler) varSigns(v poly.Var) field.Signs {
	signs := c.solver.field.VarSigns(v)
	for _, fact := range c.facts {
		if fact.quantity.poly.Equal(poly.Variable(v)) {
			signs &= fact.signs
		}
	}
	return signs
}

// quadraticRoots returns the two values of a variable in which an equation is quadratic. It returns
// nil if there is none, or if the solver does not use radicals.
func (c *compiler) quadraticRoots(equations []*formula) (name string, roots []*ast.Expr) {
	s, f := c.solver, c.solver.field
	if !s.byRadicals {
		return "", nil
	}
	for _, a := range equations {
		p := a.quantity.poly
		for _, v := range p.Vars() {
			k := p.Coeffs(v)
			if len(k) != 3 || !s.isPolynomial(p) || !c.isNonZero(k[2]) {
				continue
			}
			discriminant := f.Sub(f.Mul(k[1], k[1]), f.Mul(poly.Int(4), f.Mul(k[2], k[0])))
			middle := s.expr(k[1].Neg().Frac())
			radical := ast.New(ast.OpSqrt, s.expr(discriminant.Frac()))
			divisor := s.expr(f.Add(k[2], k[2]).Frac())
			return s.name(v), []*ast.Expr{
				ast.Div(ast.Add(middle, radical), divisor),
				ast.Div(ast.Sub(middle, radical), divisor),
			}
		}
	}
	return "", nil
}

// inverted returns a consequence of p = 0 with an exponential or a logarithm undone, or nil.
func (c *compiler) inverted(p poly.Poly) *ast.Expr {
	s := c.solver
	if pair, ok := s.asExponentialPair(p); ok && (c.isNonZero(pair.a) || c.isNonZero(pair.b)) {
		return s.comparison(pair.gap.Num(), field.Zero)
	}
	for _, v := range p.Vars() {
		// From k1*ln(x) + k0 = 0 follows x = exp(-k0/k1).
		k := p.Coeffs(v)
		isLinear := len(k) == 2 && s.isPolynomial(k[0]) && s.isPolynomial(k[1])
		if !s.isLn(v) || !isLinear {
			continue
		}
		if c.isNonZero(k[1]) && !s.isNumber(poly.Variable(v)) {
			x := s.expr(s.field.Symbol(v).Args[0])
			return ast.New(ast.OpEq, x, ast.New(ast.OpExp, s.expr(s.field.Quo(k[0].Neg(), k[1]))))
		}
	}
	return nil
}

// isProgress reports whether f is news, and each of its equations is a polynomial one or can be
// solved for a variable. Without this test, exp and ln would be undone in turn for ever.
func (c *compiler) isProgress(f *formula) bool {
	return f != always && every(f.quantities(), func(q *quantity) bool {
		_, solvable := c.bestPivot([]*formula{atomOn(q, field.Zero)})
		return solvable || c.solver.isPolynomial(q.poly)
	})
}

// A finiteSolution gives unknowns as expressions in a new variable, which is a root of one equation.
type finiteSolution struct {
	values   map[string]*ast.Expr
	equation *ast.Expr
}

// solveFinite solves several polynomial equations that leave no freedom. It returns false for any
// others, or if that is too dear.
func (c *compiler) solveFinite(equations []*formula) (solutions []finiteSolution, ok bool) {
	s := c.solver
	unknowns := s.symbolsOf(allOf(equations...))
	if len(equations) < 2 || len(unknowns) > len(equations) || !every(unknowns, s.isVariable) {
		return nil, false
	}
	var nonZero []poly.Poly
	for _, a := range c.facts {
		if a.signs&field.Zero == 0 && a.isShort() && isSubset(a.quantity.poly.Vars(), unknowns) {
			nonZero = append(nonZero, a.quantity.poly)
		}
	}
	zero := mapSlice(equations, func(a *formula) poly.Poly { return a.quantity.poly })
	z := s.field.Declare(field.Symbol{Name: "root " + strconv.Itoa(s.field.Len())})
	var components []groebner.Component
	err := s.meter.Try(s.meter.Left()/3, func() {
		components, ok = groebner.SolveFinite(s.field.Ring, zero, nonZero, unknowns, z)
	})
	if err != nil {
		return nil, false
	}
	for _, component := range components {
		values := map[string]*ast.Expr{}
		for i, v := range unknowns {
			values[s.name(v)] = s.expr(component.Values[i])
		}
		solutions = append(solutions, finiteSolution{values, s.comparison(component.Minimal, field.Zero)})
	}
	return solutions, ok
}
