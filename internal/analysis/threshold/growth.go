package threshold

// A reproduction number says whether an infection grows, but not how fast. This file gives the rates: that of
// the first growth, and those of the oscillations near an equilibrium. Both are eigenvalues of a Jacobian.

import (
	"math"
	"math/cmplx"
	"slices"

	"epic/ast"
	"epic/internal/analysis/reproduction"
	"epic/internal/model/exact"
	"epic/internal/numeric/spectrum"
	"epic/internal/symbolic/field"
	"epic/internal/symbolic/matrix"
	"epic/internal/symbolic/poly"
)

// A Growth is how fast a few infected multiply: the dominant eigenvalue of F - V, or in discrete
// time that of the map, which is a factor per step.
type Growth struct {
	Quantity
	// Rate is the exponent per unit of time. It is NaN without values.
	Rate float64
}

// DoublingTime is the time in which the infected double. If they decline, it is minus that in which they halve.
func (g Growth) DoublingTime() float64 { return math.Ln2 / g.Rate }

// EarlyGrowth returns the growth at the disease-free state. It is nil if nothing is known of it,
// as where a delay acts on the infected.
func EarlyGrowth(n *reproduction.Number) *Growth {
	s := n.System
	if n.F == nil || hasDelayedInfection(s) {
		return nil
	}
	m := infectedJacobian(n)
	blocks := m.Blocks()
	g := &Growth{Rate: math.NaN()}
	if formula := dominantFormula(s.Field, m, blocks); formula != nil {
		g.Quantity = quantity(s, formula)
	}
	if g.Value != nil && len(n.Implicit) > 0 {
		g.Value.Exact = nil // it rests on a disease-free state that was found in floating point
	}
	if g.Value == nil && isComputable(s, s.Field.Closure(varsOf(m))) {
		g.Quantity = approximately(dominant(s, m, blocks))
	}
	switch {
	case g.Value == nil && g.Formula == nil:
		return nil
	case g.Value == nil:
		return g
	case s.Model.Discrete:
		g.Rate = math.Log(math.Abs(g.Value.Float))
	default:
		g.Rate = g.Value.Float
	}
	return g
}

func hasDelayedInfection(s *exact.System) bool {
	inline := s.Model.Inliner()
	isDelayed := func(i int) bool { return ast.Has(inline(s.Changes[i]), ast.OpDelay) }
	return s.Delayed && slices.ContainsFunc(s.Infected, isDelayed)
}

// infectedJacobian returns F - V, or in discrete time the matrix of the map, F - V + I.
func infectedJacobian(n *reproduction.Number) matrix.Matrix {
	f, m := n.System.Field, matrix.NewMatrix(len(n.F))
	for i := range m {
		for j := range m {
			if !n.F[i][j].IsZero() || !n.V[i][j].IsZero() {
				m[i][j] = f.Minus(n.F[i][j], n.V[i][j])
			}
		}
		if n.System.Model.Discrete {
			m[i][i] = f.Plus(m[i][i], field.Int(1))
		}
	}
	return m
}

// maxWrittenBlocks is the most blocks whose growth is written as a maximum.
const maxWrittenBlocks = 4

// dominantFormula writes the largest eigenvalue. It is nil unless there are few blocks, of at most two rows.
func dominantFormula(f *field.Field, m matrix.Matrix, blocks [][]int) *ast.Expr {
	if len(blocks) > maxWrittenBlocks || slices.ContainsFunc(blocks, func(b []int) bool { return len(b) > 2 }) {
		return nil
	}
	var formulas []*ast.Expr
	for _, block := range blocks {
		if part := m.Part(block); len(block) == 1 {
			formulas = append(formulas, writeDifference(f, part[0][0]))
		} else {
			formulas = append(formulas, largerEigenvalue(f, part))
		}
	}
	if len(formulas) == 1 {
		return formulas[0]
	}
	return ast.New(ast.OpMax, formulas...)
}

// largerEigenvalue writes that of ((a, b), (c, d)), which is (a + d + sqrt((a - d)^2 + 4*b*c))/2.
func largerEigenvalue(f *field.Field, m matrix.Matrix) *ast.Expr {
	a, b, c, d := m[0][0], m[0][1], m[1][0], m[1][1]
	coupling := f.Times(field.Int(4), f.Times(b, c))
	gap := f.Tidy(f.Minus(a, d))
	if f.PrefersNegative(gap.Num()) || f.SignOf(gap) == field.Negative {
		gap = gap.Neg()
	}
	if root, ok := f.ExactRoot(f.Plus(f.Times(gap, gap), coupling)); ok {
		return writeDifference(f, f.Over(f.Plus(f.Plus(a, d), root), field.Int(2)))
	}
	radicand := field.Join(ast.Pow(f.Write(gap), ast.Int(2)), f.Write(f.Tidy(coupling)))
	if gap.IsZero() {
		radicand = f.Write(f.Tidy(coupling))
	}
	loss := f.Write(f.Tidy(f.Plus(a, d).Neg()))
	return ast.Div(ast.Sub(ast.New(ast.OpSqrt, radicand), loss), ast.Int(2))
}

// writeDifference keeps the outflows together, as in beta - (gamma + mu), unless that is much longer.
func writeDifference(f *field.Field, x poly.Frac) *ast.Expr {
	const parentheses = 2 // what they add to the size
	grouped, tidy := f.Write(x), f.Write(f.Tidy(x))
	if field.Size(tidy)+parentheses < field.Size(grouped) {
		return tidy
	}
	return grouped
}

// dominant returns the largest real part of an eigenvalue at the values, or the largest modulus in
// discrete time. What rounding cannot tell from no growth is returned as exactly that.
func dominant(s *exact.System, m matrix.Matrix, blocks [][]int) float64 {
	sample, _ := s.Sample()
	top, size := math.Inf(-1), 0.0
	for _, block := range blocks {
		s.Field.Meter.Spend(reproduction.EigenWork(len(block)))
		values, err := spectrum.Eigenvalues(len(block), m.Part(block).At(sample))
		if err != nil {
			return math.NaN()
		}
		for _, z := range values {
			top, size = max(top, real(z)), max(size, cmplx.Abs(z))
		}
	}
	switch {
	case s.Model.Discrete && math.Abs(size-1) < spectrum.Noise(size):
		return 1
	case s.Model.Discrete:
		return size
	case math.Abs(top) < spectrum.Noise(size):
		return 0
	}
	return top
}

// An Oscillation is the slowest to die away, or the fastest to grow, near an equilibrium.
type Oscillation struct {
	Period float64
	// Rate is the exponent of its amplitude.
	Rate float64
}

// DampingTime is that in which the amplitude shrinks by a factor e. It is negative if the amplitude grows.
func (o Oscillation) DampingTime() float64 { return -1 / o.Rate }

// OscillationOf returns that of a Jacobian with the given eigenvalues, or nil if all are real.
func OscillationOf(eigenvalues []complex128, discrete bool) *Oscillation {
	var slowest *Oscillation
	for _, z := range eigenvalues {
		if imag(z) <= 0 {
			continue
		}
		if discrete {
			z = cmplx.Log(z)
		}
		if slowest == nil || real(z) > slowest.Rate {
			slowest = &Oscillation{Period: 2 * math.Pi / imag(z), Rate: real(z)}
		}
	}
	return slowest
}
