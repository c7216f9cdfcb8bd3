package equilibria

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

// maxExactLength is the most characters in an exact value that is still worth reading.
const maxExactLength = 40

// A place is one real root of a branch without parameters.
type place struct {
	*exact.System
	exact.Branch
	root  *algebraic.Root
	index int // among the real roots
	// region says that the place lies in its piece of the system.
	region []prove.Atom
}

// statesOf returns the feasible states of a branch without parameters, and false if the branch
// holds a constant that is not rational.
func statesOf(s *exact.System, b exact.Branch) ([]State, bool) {
	if len(b.Free) > 0 {
		return familyOf(s, b), true
	}
	p := place{System: s, Branch: b}
	var defined bool
	if p.region, defined = s.RegionAt(b.Point); !defined {
		return nil, true
	}
	if !p.isAlgebraic(b.Minimal.Frac()) || slices.ContainsFunc(p.region, func(a prove.Atom) bool { return !p.isAlgebraic(a.Poly.Frac()) }) ||
		slices.ContainsFunc(s.States, func(v poly.Var) bool { return !p.isAlgebraic(b.Point[v]) }) {
		return nil, false
	}
	roots := []*algebraic.Root{algebraic.Rational(s.Field.Meter, new(big.Rat))}
	if b.HasRoot() {
		roots = algebraic.RealRoots(s.Field.Meter, prove.Univariate(b.Minimal, b.Root))
	}
	var states []State
	for p.index, p.root = range roots {
		if p.feasible() {
			states = append(states, p.state())
		}
	}
	return states, true
}

func (p place) isAlgebraic(x poly.Frac) bool {
	return !slices.ContainsFunc(x.Vars(), func(v poly.Var) bool { return !p.HasRoot() || v != p.Root })
}

func (p place) ratio(x poly.Frac) algebraic.Ratio {
	return algebraic.Ratio{Num: prove.Univariate(x.Num(), p.Root), Den: prove.Univariate(x.Den(), p.Root)}
}

func (p place) feasible() bool {
	for i, v := range p.States {
		r := p.Model.Compartments[i].Range
		if p.IsCounter(i) {
			continue
		}
		side := func(bound *big.Rat) int { return p.root.Sign(p.ratio(p.Field.Minus(p.Point[v], poly.Rat(bound)))) }
		if r.Lo != nil && (side(r.Lo) < 0 || r.LoOpen && side(r.Lo) == 0) || r.Hi != nil && (side(r.Hi) > 0 || r.HiOpen && side(r.Hi) == 0) {
			return false
		}
	}
	return !slices.ContainsFunc(p.region, func(a prove.Atom) bool { return p.sign(a)&a.Signs == 0 })
}

func (p place) sign(a prove.Atom) field.Signs {
	return field.SignsOf(p.root.Sign(p.ratio(a.Poly.Frac())))
}

func (p place) state() State {
	var state State
	for _, v := range p.States {
		state.Point = append(state.Point, p.root.Float(p.ratio(p.Point[v])))
		state.Exact = append(state.Exact, p.exact(p.Point[v]))
	}
	if p.Delayed || slices.ContainsFunc(p.region, func(a prove.Atom) bool { return p.sign(a) == field.Zero }) {
		return state
	}
	meter := p.Field.Meter
	smooth, exact := true, false
	_ = meter.Try(min(meter.Left()/2, budget.Second), func() {
		var jacobian matrix.Matrix
		if jacobian, smooth = linearised(p.System, p.Point); smooth {
			exact = p.judge(&state, jacobian)
		}
	})
	if smooth && !exact {
		judgeNumerically(p.Structure, &state)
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
	for i := 0; s.Model.Discrete && i < len(jacobian); i++ {
		jacobian[i][i] = s.Field.Plus(jacobian[i][i], field.Int(1))
	}
	return jacobian, true
}

// judge fills in the eigenvalues and what follows from them, if the entries are algebraic.
func (p place) judge(state *State, jacobian matrix.Matrix) bool {
	entries := make([][]algebraic.Ratio, len(jacobian))
	for i, row := range jacobian {
		for _, x := range row {
			if !p.isAlgebraic(x) {
				return false
			}
			entries[i] = append(entries[i], p.ratio(x))
		}
	}
	spectrum := p.root.Spectrum(entries)
	state.Eigenvalues, state.ExactEigenvalues = spectrum.Values, make([]*ast.Expr, len(spectrum.Values))
	state.Stability, state.Kind = matrix.Classify(spectrum, p.Model.Discrete)
	if !p.Approximate {
		// Exact forms are a nicety.
		_ = p.Field.Meter.Try(5*budget.Millisecond, func() { p.findRationalEigenvalues(state, jacobian) })
	}
	return true
}

func (p place) findRationalEigenvalues(state *State, jacobian matrix.Matrix) {
	f := p.Field
	z := f.Declare(field.Symbol{Expr: ast.Name("z")})
	for _, block := range jacobian.Blocks() {
		if p.HasRoot() && len(block) > 1 {
			continue
		}
		for _, k := range matrix.Factors(f, jacobian.Part(block), z, false) {
			value, ok := k[0].Neg().Rat()
			if !ok || len(k) > 2 {
				continue
			}
			rounded, _ := value.Float64()
			for i, x := range state.Eigenvalues {
				if state.ExactEigenvalues[i] == nil && imag(x) == 0 && math.Abs(real(x)-rounded) <= 1e-15*math.Abs(rounded) {
					state.ExactEigenvalues[i] = short(ast.Number(value))
					break
				}
			}
		}
	}
}

func short(e *ast.Expr) *ast.Expr {
	if len(e.String()) > maxExactLength {
		return nil
	}
	return e
}

// exact writes x if it is rational, or of the form a + b*sqrt(c).
func (p place) exact(x poly.Frac) *ast.Expr {
	f := p.Field
	if value, ok := x.Rat(); ok && (!p.Approximate || value.IsInt() && value.Num().BitLen() < 40) {
		return short(ast.Number(value))
	}
	if p.Approximate || p.Minimal.Degree(p.Root) != 2 || slices.ContainsFunc(p.Minimal.Terms(), func(t poly.Term) bool { return t.Coef.BitLen() > 64 }) {
		return nil
	}
	k := p.Minimal.Coeffs(p.Root)
	radical, _ := f.Sqrt(f.Sub(f.Mul(k[1], k[1]), f.Mul(poly.Int(4), f.Mul(k[2], k[0]))).Frac())
	half := f.Mul(poly.Int(2), k[2])
	if (p.index == 0) == (half.LeadSign() > 0) {
		radical = radical.Neg()
	}
	x, _ = f.SubstFrac(x, p.Root, f.Over(f.Minus(radical, k[1].Frac()), half.Frac()))
	x = f.Reduce(x)
	if vars := x.Den().Vars(); len(vars) == 1 {
		conjugate := f.Subst(x.Den(), vars[0], field.Of(vars[0]).Neg()).Num()
		x = f.Over(f.Reduce(f.Mul(x.Num(), conjugate).Frac()), f.Reduce(f.Mul(x.Den(), conjugate).Frac()))
	}
	return short(f.Write(x))
}

// familyOf returns a family unless it is proved to have no feasible member.
func familyOf(s *exact.System, b exact.Branch) []State {
	region, _ := s.RegionAt(b.Point)
	f, conditions := s.Field, append(slices.Concat(s.Bounds(b)...), region...)
	if b.HasRoot() {
		conditions = append(conditions, prove.Atom{Poly: b.Minimal, Signs: field.Zero})
	}
	if s.Prover.Impossible(conditions...) {
		return nil
	}
	var state State
	for i, v := range s.States {
		x, value := b.Point[v], math.NaN()
		if constant, ok := x.Rat(); ok {
			value, _ = constant.Float64()
		}
		var exact *ast.Expr
		if !b.HasRoot() || !x.Has(b.Root) {
			exact = short(f.Write(x))
		}
		state.Point, state.Exact = append(state.Point, value), append(state.Exact, exact)
		if slices.Contains(b.Free, v) {
			state.Free = append(state.Free, i)
		}
	}
	if s.Delayed || b.HasRoot() || s.IsLarge() {
		return []State{state}
	}
	if jacobian, smooth := linearised(s, b.Point); smooth {
		_ = f.Meter.Try(50*budget.Millisecond, func() { judgeFamily(s, &state, jacobian) })
	}
	return []State{state}
}

// judgeFamily fills in the eigenvalues, if they are the same all along the family.
func judgeFamily(s *exact.System, state *State, jacobian matrix.Matrix) {
	k := s.Field.CharPoly(jacobian)
	companion := matrix.NewMatrix(len(jacobian))
	for i := range companion {
		if companion[i][len(companion)-1] = k[i].Neg(); i > 0 {
			companion[i][i-1] = field.Int(1)
		}
	}
	place{System: s, root: algebraic.Rational(s.Field.Meter, new(big.Rat))}.judge(state, companion)
}
