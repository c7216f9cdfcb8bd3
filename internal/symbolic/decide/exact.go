package decide

import (
	"errors"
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

// An irrational is the value of the one variable of a point that may be no fraction.
type irrational struct {
	v    poly.Var
	root *algebraic.Root
}

// A point gives each free variable of a region an exact value.
type point struct {
	values     map[poly.Var]*big.Rat
	irrational *irrational
}

// precisions are the numbers of bits at which bounds are tried.
var precisions = []int{64, 256, 1536}

// numberSign returns the signs that p may have, whose only variable, if any, is the irrational one.
func (u *universe) numberSign(p poly.Poly, at *irrational) field.Signs {
	switch {
	case p.IsConst():
		return field.SignsOf(p.Constant().Sign())
	case at != nil && slices.Equal(p.Vars(), []poly.Var{at.v}):
		return field.SignsOf(at.root.Sign(algebraic.Ratio{Num: prove.Univariate(p, at.v)}))
	}
	e := u.expr(p.Frac())
	for i, bits := range precisions {
		x, err := interval.Eval(u.Meter, e, u.leaves(nil, at, bits), bits)
		if errors.Is(err, interval.ErrUndefined) {
			break
		}
		if err == nil {
			if sign, known := x.Sign(); known {
				return field.SignsOf(sign)
			}
		}
		if i == 0 && u.vanishes(p, at) {
			return field.Zero
		}
	}
	return field.AnySign
}

// vanishes reports whether algebra shows the number p to be zero.
func (u *universe) vanishes(p poly.Poly, at *irrational) bool {
	if v, ok := u.lastRoot(p); ok {
		a, b, norm := u.apart(p, v)
		return u.numberSign(u.normal(norm.Frac()).Num(), at) == field.Zero && u.numberSign(a, at).Times(u.numberSign(b, at)).Within(field.NonPositive)
	}
	return at != nil && !slices.ContainsFunc(p.Collect(func(v poly.Var) bool { return v != at.v }), func(g poly.Group) bool {
		return !at.root.Vanishes(prove.Univariate(g.Coef, at.v))
	})
}

// leaves gives bounds on the names of an expression.
func (u *universe) leaves(bound map[string]*ast.Expr, at *irrational, bits int) func(*ast.Expr) (interval.Interval, bool) {
	known := map[string]interval.Interval{}
	var leaf func(*ast.Expr) (interval.Interval, bool)
	leaf = func(e *ast.Expr) (interval.Interval, bool) {
		if e.Op() != ast.OpName {
			return interval.Interval{}, false
		}
		x, ok := known[e.Name()]
		switch {
		case ok:
			return x, true
		case bound[e.Name()] != nil:
			var err error
			if x, err = interval.Eval(u.Meter, bound[e.Name()], leaf, bits); err != nil {
				return x, false
			}
		case at != nil && e.Name() == u.Symbol(at.v).Name:
			x.Lo, x.Hi = at.root.Bounds(bits)
		default:
			return x, false
		}
		known[e.Name()] = x
		return x, true
	}
	return leaf
}

// An evaluation judges expressions as they were written, at one point. It uses bounds first, and
// algebra on numbers only to show that something is exactly zero. So it is a check on the compiler.
type evaluation struct {
	*compiler
	point
	region *compiler // which has the variables free
}

func (c *compiler) at(p point) evaluation {
	numbers := map[string]*ast.Expr{}
	for v, x := range p.values {
		numbers[c.Symbol(v).Name] = ast.Number(x)
	}
	return evaluation{c.binding(numbers), p, c}
}

func (ev evaluation) enclose(e *ast.Expr, bits int) (interval.Interval, error) {
	return interval.Eval(ev.Meter, Arithmetic(e), ev.leaves(ev.bound, ev.irrational, bits), bits)
}

// settle evaluates a formula that was compiled at this point.
func (ev evaluation) settle(f *formula) truth {
	return f.truth(func(q *quantity) field.Signs { return ev.numberSign(q.Poly, ev.irrational) })
}

// meets evaluates a formula that was compiled for the whole region.
func (ev evaluation) meets(f *formula) truth {
	known := map[*quantity]field.Signs{}
	return f.truth(func(q *quantity) field.Signs {
		if known[q] == 0 {
			known[q] = ev.signOf(q.Poly)
		}
		return known[q]
	})
}

func (ev evaluation) signOf(p poly.Poly) field.Signs {
	if ev.isPolynomial(p) {
		return ev.numberSign(ev.Specialize(p, func(v poly.Var) *big.Rat { return ev.values[v] }).Num(), ev.irrational)
	}
	e := ev.expr(p.Frac())
	if x, err := ev.enclose(e, precisions[0]); err == nil {
		if sign, known := x.Sign(); known {
			return field.SignsOf(sign)
		}
	}
	x, ok := ev.read(e)
	if den := ev.numberSign(x.Den(), ev.irrational); ok && den.Strict() {
		return ev.numberSign(x.Num(), ev.irrational).Times(den)
	}
	return field.AnySign
}

// isDefined says whether e has a value.
func (ev evaluation) isDefined(e *ast.Expr) truth { return ev.settle(ev.domain(e, true)) }

// holds evaluates a condition that is defined.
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
		// Whether a tie is a boundary cannot be told at one point.
		_, _, apart := ev.region.sides(e)
		return -ev.meets(apart)
	case op.IsComparison():
		if x, err := ev.enclose(difference(e), precisions[0]); err == nil {
			if sign, known := x.Sign(); known {
				return among(field.SignsOf(sign), field.SignsFor(op))
			}
		}
	case e.IsWord(wordReal) || e.IsWord(wordDefined):
		if exists := ev.settle(ev.domain(e.Arg(0), e.IsWord(wordDefined))); exists != yes {
			return exists
		}
		return ev.holds(e.Arg(0))
	case e.IsWord(wordDelayed):
		return ev.delayedHolds(e)
	case e.IsWord(wordNear):
		return ev.nearHolds(e)
	default:
		if s, ok := ev.spectrum(e.Arg(0)); ok {
			stability, kind := matrix.Classify(s, ev.Discrete)
			return truthOf(e.Name() == string(stability) || e.Name() == string(kind))
		}
	}
	return ev.settle(ev.condition(e))
}

// soleMatrix reads a matrix, unless it is not clear which piece of an entry applies.
func (ev evaluation) soleMatrix(list *ast.Expr) (m [][]poly.Frac, ok bool) {
	matrices := 0
	ev.branch(list, func(plain *ast.Expr) *formula {
		var ok bool
		if m, ok = ev.readMatrix(plain); ok {
			matrices++
		}
		return never
	})
	return m, matrices == 1 && len(m) > 0
}

// spectrum returns the exact spectrum of a matrix whose entries are rational in one algebraic number.
func (ev evaluation) spectrum(list *ast.Expr) (algebraic.Spectrum, bool) {
	m, isSole := ev.soleMatrix(list)
	var vars []poly.Var
	for _, x := range slices.Concat(m...) {
		vars = append(vars, x.Vars()...)
	}
	slices.Sort(vars)
	at, ok := ev.generator(slices.Compact(vars))
	if !isSole || !ok {
		return algebraic.Spectrum{}, false
	}
	ratios := each(m, func(row []poly.Frac) []algebraic.Ratio {
		return each(row, func(x poly.Frac) algebraic.Ratio {
			return algebraic.Ratio{Num: prove.Univariate(x.Num(), at.v), Den: prove.Univariate(x.Den(), at.v)}
		})
	})
	if slices.ContainsFunc(slices.Concat(ratios...), func(r algebraic.Ratio) bool { return at.root.Vanishes(r.Den) }) {
		return algebraic.Spectrum{}, false
	}
	return at.root.Spectrum(ratios), true
}

// generator returns the value of the only symbol among vars, if that is algebraic.
func (ev evaluation) generator(vars []poly.Var) (irrational, bool) {
	switch {
	case len(vars) == 0:
		return irrational{ev.z, algebraic.Rational(ev.Meter, new(big.Rat))}, true
	case len(vars) > 1:
	case ev.irrational != nil && vars[0] == ev.irrational.v:
		return *ev.irrational, true
	case ev.Symbol(vars[0]).Kind == field.Root && len(ev.Symbol(vars[0]).Minimal.Vars()) == 1:
		if roots := algebraic.RealRoots(ev.Meter, prove.Univariate(ev.Symbol(vars[0]).Minimal, vars[0])); len(roots) > 0 {
			return irrational{vars[0], roots[len(roots)-1]}, true
		}
	}
	return irrational{}, false
}

// applies says whether the point is one that the problem is about.
func (ev evaluation) applies() truth {
	result := yes
	for _, v := range ev.Variables {
		x := ast.Name(v.Name)
		if value := ev.bound[v.Name]; value != nil {
			if result = min(result, ev.isDefined(value)); result != yes {
				return result
			}
		}
		if result = min(result, ev.holds(Within(x, v.Range))); v.Whole {
			result = min(result, ev.holds(ast.New(ast.OpEq, x, ast.New(ast.OpFloor, x))))
		}
	}
	for _, e := range append([]*ast.Expr{ev.Given, ev.Goal}, ev.Defined...) {
		if result = min(result, ev.isDefined(e)); result != yes {
			return result
		}
	}
	return ev.holds(ev.Given)
}

// refutes says whether the point is a counterexample.
func (ev evaluation) refutes() truth {
	if applies := ev.applies(); applies != yes {
		return applies
	}
	return -ev.holds(ev.Goal)
}
