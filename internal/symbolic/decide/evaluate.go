package decide

import (
	"math/big"
	"slices"

	"epic/ast"
	"epic/internal/symbolic/algebraic"
	"epic/internal/symbolic/field"
	"epic/internal/symbolic/interval"
	"epic/internal/symbolic/matrix"
	"epic/internal/symbolic/poly"
	"epic/internal/symbolic/prove"
)

// An evaluation judges expressions as they were written, at one point. It uses bounds first, and
// algebra on numbers only to show that something is exactly zero. So it is a check on the compiler.
type evaluation struct {
	solver  *solver
	point   point
	here    *compiler // This has the rational values of the point put in.
	general *compiler // This is that of the region, with the variables free.
}

func (c *compiler) at(p point) evaluation {
	numbers := map[string]*ast.Expr{}
	for v, x := range p.values {
		numbers[c.solver.name(v)] = ast.Number(x)
	}
	return evaluation{solver: c.solver, point: p, here: c.binding(numbers), general: c}
}

// refutes says whether the point is a counterexample.
func (ev evaluation) refutes() truth {
	if applies := ev.applies(); applies != yes {
		return applies
	}
	return -ev.holds(ev.solver.problem.Goal)
}

// applies says whether the point is one that the problem is about: every variable is in its range,
// every expression is defined, and the hypothesis holds.
func (ev evaluation) applies() truth {
	p, result := ev.solver.problem, yes
	for _, v := range p.Variables {
		if value := ev.here.bound[v.Name]; value != nil {
			result = min(result, ev.isDefined(value))
			if result != yes {
				return result
			}
		}
		x := ast.Name(v.Name)
		result = min(result, ev.holds(v.Range.Condition(x)))
		if v.Whole {
			result = min(result, ev.holds(ast.New(ast.OpEq, x, ast.New(ast.OpFloor, x))))
		}
	}
	for _, e := range append([]*ast.Expr{p.Given, p.Goal}, p.Defined...) {
		result = min(result, ev.isDefined(e))
		if result != yes {
			return result
		}
	}
	return ev.holds(p.Given)
}

// isDefined says whether e has a value.
func (ev evaluation) isDefined(e *ast.Expr) truth { return ev.settle(ev.here.whereDefined(e)) }

// holds evaluates a condition that is defined. What bounds or eigenvalues do not settle is left to the compiler.
func (ev evaluation) holds(e *ast.Expr) truth {
	switch op := e.Op(); {
	case op == ast.OpTrue || op == ast.OpFalse:
		return truthOf(op == ast.OpTrue)
	case op == ast.OpAnd:
		return min(ev.holds(e.Arg(0)), ev.holds(e.Arg(1)))
	case op == ast.OpOr:
		return max(ev.holds(e.Arg(0)), ev.holds(e.Arg(1)))
	case op == ast.OpNot:
		return -ev.holds(e.Arg(0))
	case op == ast.OpIff:
		if agree := ev.holds(e.Arg(0)) * ev.holds(e.Arg(1)); agree != no {
			return agree
		}
		// The sides may differ on a boundary, and whether a tie is one cannot be told at one point.
		_, _, offBoundary := ev.general.sides(e)
		return -ev.meets(offBoundary)
	case op.IsComparison():
		if sign, known := soleSign(ev.enclose(difference(e), firstBits)); known {
			return among(sign, field.SignsFor(op))
		}
	case e.IsWord(wordReal) || e.IsWord(wordDefined):
		if exists := ev.settle(ev.here.domain(e.Arg(0), e.IsWord(wordDefined))); exists != yes {
			return exists
		}
		return ev.holds(e.Arg(0))
	case e.IsWord(wordDelayed):
		return ev.delayedHolds(e)
	case e.IsWord(wordNear):
		return ev.nearHolds(e)
	default:
		if s, ok := ev.spectrum(e.Arg(0)); ok {
			stability, kind := matrix.Classify(s, ev.solver.problem.Discrete)
			return truthOf(e.Name() == string(stability) || e.Name() == string(kind))
		}
	}
	return ev.settle(ev.here.condition(e))
}

// enclose returns bounds on e.
func (ev evaluation) enclose(e *ast.Expr, bits int) (interval.Interval, error) {
	return ev.solver.enclose(Arithmetic(e), ev.here.bound, ev.point.irrational, bits)
}

// numberSign returns the signs that p may have, which has the rational values put in already.
func (ev evaluation) numberSign(p poly.Poly) field.Signs {
	return ev.solver.numberSign(p, ev.point.irrational)
}

// settle evaluates a formula that was compiled at this point.
func (ev evaluation) settle(f *formula) truth {
	return f.truth(func(q *quantity) field.Signs { return ev.numberSign(q.poly) })
}

// meets evaluates a formula that was compiled for the whole region.
func (ev evaluation) meets(f *formula) truth {
	known := map[*quantity]field.Signs{}
	return f.truth(func(q *quantity) field.Signs {
		if known[q] == 0 {
			known[q] = ev.signOf(q.poly)
		}
		return known[q]
	})
}

// substituted returns a positive multiple of p with the rational values put in for its variables.
func (ev evaluation) substituted(p poly.Poly) poly.Poly {
	return ev.solver.field.Specialize(p, func(v poly.Var) *big.Rat { return ev.point.values[v] }).Num()
}

// signOf returns the signs that a polynomial of the region may have at this point.
func (ev evaluation) signOf(p poly.Poly) field.Signs {
	if ev.solver.isPolynomial(p) {
		return ev.numberSign(ev.substituted(p))
	}
	e := ev.solver.expr(p.Frac())
	if sign, known := soleSign(ev.enclose(e, firstBits)); known {
		return sign
	}
	x, ok := ev.here.read(e)
	if den := ev.numberSign(x.Den()); ok && den.Strict() {
		return ev.numberSign(x.Num()).Times(den)
	}
	return field.AnySign
}

// matrix reads a list of rows. It returns false if it is not clear which piece of an entry applies.
func (ev evaluation) matrix(list *ast.Expr) ([][]poly.Frac, bool) {
	var m [][]poly.Frac
	count := 0
	ev.here.branch(list, func(plain *ast.Expr) *formula {
		var defined bool
		m, defined = ev.here.readMatrix(plain)
		if defined {
			count++
		}
		return never
	})
	return m, count == 1 && len(m) > 0
}

// spectrum returns the exact spectrum of a matrix whose entries are rational in one algebraic number.
func (ev evaluation) spectrum(list *ast.Expr) (algebraic.Spectrum, bool) {
	m, isRead := ev.matrix(list)
	var symbols []poly.Var
	for _, x := range slices.Concat(m...) {
		symbols = append(symbols, x.Vars()...)
	}
	slices.Sort(symbols)
	at, isAlgebraic := ev.generator(slices.Compact(symbols))
	if !isRead || !isAlgebraic {
		return algebraic.Spectrum{}, false
	}
	ratios := mapSlice(m, func(row []poly.Frac) []algebraic.Ratio {
		return mapSlice(row, func(x poly.Frac) algebraic.Ratio {
			return algebraic.Ratio{Num: prove.Univariate(x.Num(), at.v), Den: prove.Univariate(x.Den(), at.v)}
		})
	})
	hasPole := func(r algebraic.Ratio) bool { return at.root.Vanishes(r.Den) }
	if slices.ContainsFunc(slices.Concat(ratios...), hasPole) {
		return algebraic.Spectrum{}, false
	}
	return at.root.Spectrum(ratios), true
}

// generator returns the value of the only one of some symbols, if that is algebraic. Without a
// symbol any value will do.
func (ev evaluation) generator(symbols []poly.Var) (irrational, bool) {
	s := ev.solver
	if len(symbols) == 0 {
		return irrational{s.z, algebraic.Rational(s.meter, new(big.Rat))}, true
	}
	v := symbols[0]
	switch symbol, at := s.field.Symbol(v), ev.point.irrational; {
	case len(symbols) > 1:
	case at != nil && v == at.v:
		return *at, true
	case symbol.Kind == field.Root && len(symbol.Minimal.Vars()) == 1:
		if roots := algebraic.RealRoots(s.meter, prove.Univariate(symbol.Minimal, v)); len(roots) > 0 {
			return irrational{v, roots[len(roots)-1]}, true
		}
	}
	return irrational{}, false
}
