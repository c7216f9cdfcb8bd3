package equilibria

// At the model's values a branch is a point whose coordinates are rational functions of one algebraic number.
// This file finds that number's real values, and decides feasibility and stability at each in exact
// arithmetic. So a state on a boundary, or an eigenvalue on the imaginary axis, is known to be just that.

import (
	"math"
	"math/big"
	"slices"

	"epic/ast"
	"epic/internal/model/exact"
	"epic/internal/symbolic/algebraic"
	"epic/internal/symbolic/budget"
	"epic/internal/symbolic/field"
	"epic/internal/symbolic/matrix"
	"epic/internal/symbolic/poly"
	"epic/internal/symbolic/prove"
)

// The most work for parts that a state can do without.
const (
	spectrumWork = budget.Second           // after which floating point judges the state
	rationalWork = 5 * budget.Millisecond  // for exact forms of the eigenvalues
	familyWork   = 50 * budget.Millisecond // for the eigenvalues along a family
)

// A realPoint is a branch without parameters, at one real root of its polynomial.
type realPoint struct {
	system *exact.System
	branch exact.Branch
	root   *algebraic.Root // 0 for a branch that has no polynomial
	index  int             // among the real roots, in rising order
	// region are the conditions that it lies in its piece of the system.
	region []prove.Atom
}

// statesOf returns the feasible states of a branch without parameters, and false if the branch
// holds a constant that is not rational.
func statesOf(s *exact.System, b exact.Branch) ([]State, bool) {
	if len(b.Free) > 0 {
		return familyOf(s, b), true
	}
	region, isDefined := s.RegionAt(b.Point)
	if !isDefined {
		return nil, true
	}
	p := realPoint{system: s, branch: b, region: region}
	parts := []poly.Frac{b.Minimal.Frac()}
	for _, a := range region {
		parts = append(parts, a.Poly.Frac())
	}
	for _, v := range s.States {
		parts = append(parts, b.Point[v])
	}
	if slices.ContainsFunc(parts, p.holdsOtherSymbols) {
		return nil, false
	}
	roots := []*algebraic.Root{algebraic.Rational(s.Field.Meter, new(big.Rat))}
	if b.HasRoot() {
		roots = algebraic.RealRoots(s.Field.Meter, prove.Univariate(b.Minimal, b.Root))
	}
	var states []State
	for index, root := range roots {
		p.index, p.root = index, root
		if p.isFeasible() {
			states = append(states, p.state())
		}
	}
	return states, true
}

// holdsOtherSymbols reports whether x holds anything but rational numbers and the root.
func (p realPoint) holdsOtherSymbols(x poly.Frac) bool {
	return slices.ContainsFunc(x.Vars(), func(v poly.Var) bool { return !p.branch.HasRoot() || v != p.branch.Root })
}

// ratio returns x as a function of the root.
func (p realPoint) ratio(x poly.Frac) algebraic.Ratio {
	root := p.branch.Root
	return algebraic.Ratio{Num: prove.Univariate(x.Num(), root), Den: prove.Univariate(x.Den(), root)}
}

func (p realPoint) sign(x poly.Frac) field.Signs { return field.SignsOf(p.root.Sign(p.ratio(x))) }

func (p realPoint) isFeasible() bool {
	s := p.system
	for i, v := range s.States {
		if !s.IsCounter(i) && !p.isInRange(p.branch.Point[v], s.Model.Compartments[i].Range) {
			return false
		}
	}
	return !slices.ContainsFunc(p.region, func(a prove.Atom) bool { return p.sign(a.Poly.Frac())&a.Signs == 0 })
}

func (p realPoint) isInRange(x poly.Frac, r ast.Range) bool {
	breaks := func(bound *big.Rat, outside field.Signs, isOpen bool) bool {
		if bound == nil {
			return false
		}
		side := func() field.Signs { return p.sign(p.system.Field.Minus(x, poly.Rat(bound))) }
		return side() == outside || isOpen && side() == field.Zero
	}
	return !breaks(r.Lo, field.Negative, r.LoOpen) && !breaks(r.Hi, field.Positive, r.HiOpen)
}

// state returns the point in numbers. It has no stability with delays, or where the rates have no derivative.
func (p realPoint) state() State {
	s, meter := p.system, p.system.Field.Meter
	var state State
	for _, v := range s.States {
		state.Point = append(state.Point, p.root.Float(p.ratio(p.branch.Point[v])))
		state.Exact = append(state.Exact, p.exactForm(p.branch.Point[v]))
	}
	isOnEdge := func(a prove.Atom) bool { return p.sign(a.Poly.Frac()) == field.Zero }
	if s.Delayed || slices.ContainsFunc(p.region, isOnEdge) {
		return state
	}
	smooth, judged := true, false
	_ = meter.Try(min(meter.Left()/2, spectrumWork), func() {
		var jacobian matrix.Matrix
		jacobian, smooth = linearised(s, p.branch.Point)
		judged = smooth && p.judge(&state, jacobian)
	})
	if smooth && !judged {
		judgeNumerically(s.Structure, &state)
	}
	return state
}

// linearised returns the Jacobian of the kept compartments, or of their map, if there is one.
func linearised(s *exact.System, at exact.Point) (matrix.Matrix, bool) {
	r := s.Reader(at)
	full, err := s.Jacobian(r, s.All())
	if err != nil || r.OnSwitch {
		return nil, false
	}
	jacobian := s.Reduce(full)
	if s.Model.Discrete {
		for i := range jacobian {
			jacobian[i][i] = s.Field.Plus(jacobian[i][i], field.Int(1))
		}
	}
	return jacobian, true
}

// judge fills in the eigenvalues and what follows from them. It returns false if an entry is not algebraic.
func (p realPoint) judge(state *State, jacobian matrix.Matrix) bool {
	s := p.system
	entries := make([][]algebraic.Ratio, len(jacobian))
	for i, row := range jacobian {
		for _, x := range row {
			if p.holdsOtherSymbols(x) {
				return false
			}
			entries[i] = append(entries[i], p.ratio(x))
		}
	}
	spectrum := p.root.Spectrum(entries)
	state.Eigenvalues = spectrum.Values
	state.ExactEigenvalues = make([]*ast.Expr, len(spectrum.Values))
	state.Stability, state.Kind = matrix.Classify(spectrum, s.Model.Discrete)
	if !s.Approximate {
		_ = s.Field.Meter.Try(rationalWork, func() { p.findRationalEigenvalues(state, jacobian) })
	}
	return true
}

// sameFloat is the relative difference of two roundings of one number: a few units in the last place.
const sameFloat = 1e-15

// findRationalEigenvalues gives their exact forms to the eigenvalues that are roots of linear factors.
func (p realPoint) findRationalEigenvalues(state *State, jacobian matrix.Matrix) {
	f := p.system.Field
	z := f.Declare(field.Symbol{Expr: ast.Name("z")})
	for _, block := range jacobian.Blocks() {
		if p.branch.HasRoot() && len(block) > 1 {
			continue
		}
		for _, k := range matrix.Factors(f, jacobian.Part(block), z, false) {
			value, isRational := k[0].Neg().Rat()
			if !isRational || len(k) > 2 {
				continue
			}
			rounded, _ := value.Float64()
			for i, x := range state.Eigenvalues {
				matches := imag(x) == 0 && math.Abs(real(x)-rounded) <= sameFloat*math.Abs(rounded)
				if matches && state.ExactEigenvalues[i] == nil {
					state.ExactEigenvalues[i] = ifShort(ast.Number(value))
					break
				}
			}
		}
	}
}

// Limits on the exact forms of numbers.
const (
	// maxExactLength is the most characters in one that is still worth reading.
	maxExactLength = 40
	// wholeBits bounds the whole numbers that are trusted although a constant was rounded. One that came of
	// the rounding would have about 80 bits.
	wholeBits = 40
	// maxQuadraticBits bounds the coefficients of a quadratic whose roots may have a short form.
	maxQuadraticBits = 64
)

func ifShort(e *ast.Expr) *ast.Expr {
	if len(e.String()) > maxExactLength {
		return nil
	}
	return e
}

// exactForm writes x if it is rational, or of the form a + b*sqrt(c). Otherwise it returns nil.
func (p realPoint) exactForm(x poly.Frac) *ast.Expr {
	f, b, rounded := p.system.Field, p.branch, p.system.Approximate
	if value, isRational := x.Rat(); isRational {
		isSmallWhole := value.IsInt() && value.Num().BitLen() < wholeBits
		if !rounded || isSmallWhole {
			return ifShort(ast.Number(value))
		}
	}
	isLong := func(t poly.Term) bool { return t.Coef.BitLen() > maxQuadraticBits }
	if rounded || b.Minimal.Degree(b.Root) != 2 || slices.ContainsFunc(b.Minimal.Terms(), isLong) {
		return nil
	}
	k := b.Minimal.Coeffs(b.Root)
	radical, _ := f.Sqrt(f.Sub(f.Mul(k[1], k[1]), f.Mul(poly.Int(4), f.Mul(k[2], k[0]))).Frac())
	divisor := f.Mul(poly.Int(2), k[2])
	if isSmaller := p.index == 0; isSmaller == (divisor.LeadSign() > 0) {
		radical = radical.Neg()
	}
	x, _ = f.SubstFrac(x, b.Root, f.Over(f.Minus(radical, k[1].Frac()), divisor.Frac()))
	x = f.Reduce(x)
	if vars := x.Den().Vars(); len(vars) == 1 {
		// Multiplying by the conjugate takes the square root out of the denominator.
		conjugate := f.Subst(x.Den(), vars[0], field.Of(vars[0]).Neg()).Num()
		x = f.Over(f.Reduce(f.Mul(x.Num(), conjugate).Frac()), f.Reduce(f.Mul(x.Den(), conjugate).Frac()))
	}
	return ifShort(f.Write(x))
}

// familyOf returns a branch with free compartments as one state, unless it is proved to have no feasible member.
func familyOf(s *exact.System, b exact.Branch) []State {
	f := s.Field
	region, _ := s.RegionAt(b.Point)
	conditions := append(slices.Concat(s.Bounds(b)...), region...)
	if b.HasRoot() {
		conditions = append(conditions, prove.Atom{Poly: b.Minimal, Signs: field.Zero})
	}
	if s.Prover.Impossible(conditions...) {
		return nil
	}
	n := len(s.States)
	state := State{Point: slices.Repeat([]float64{math.NaN()}, n), Exact: make([]*ast.Expr, n)}
	for i, v := range s.States {
		x := b.Point[v]
		if constant, ok := x.Rat(); ok {
			state.Point[i], _ = constant.Float64()
		}
		if !b.HasRoot() || !x.Has(b.Root) {
			state.Exact[i] = ifShort(f.Write(x))
		}
		if slices.Contains(b.Free, v) {
			state.Free = append(state.Free, i)
		}
	}
	if s.Delayed || b.HasRoot() || s.IsLarge() {
		return []State{state}
	}
	if jacobian, smooth := linearised(s, b.Point); smooth {
		_ = f.Meter.Try(familyWork, func() { judgeFamily(s, &state, jacobian) })
	}
	return []State{state}
}

// judgeFamily fills in the eigenvalues, if they are the same all along the family. The Jacobian may vary
// where its characteristic polynomial does not, so it is that polynomial's companion matrix that is judged.
func judgeFamily(s *exact.System, state *State, jacobian matrix.Matrix) {
	k := s.Field.CharPoly(jacobian)
	companion := matrix.NewMatrix(len(jacobian))
	for i := range companion {
		companion[i][len(companion)-1] = k[i].Neg()
		if i > 0 {
			companion[i][i-1] = field.Int(1)
		}
	}
	anywhere := realPoint{system: s, root: algebraic.Rational(s.Field.Meter, new(big.Rat))}
	anywhere.judge(state, companion)
}
