package threshold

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

// DoublingTime is negative if the infected decline, and is then less the time in which they halve.
func (g Growth) DoublingTime() float64 { return math.Ln2 / g.Rate }

// maxWrittenStrains is the most strains whose growth is written as a maximum.
const maxWrittenStrains = 4

// EarlyGrowth returns the growth at the disease-free state. It is nil if nothing is known of it,
// as where a delay acts on the infected.
func EarlyGrowth(n *reproduction.Number) *Growth {
	s := n.System
	f, inline := s.Field, s.Model.Inliner()
	if n.F == nil || s.Delayed && slices.ContainsFunc(s.Infected, func(i int) bool { return ast.Has(inline(s.Changes[i]), ast.OpDelay) }) {
		return nil
	}
	m := matrix.NewMatrix(len(n.F))
	for i := range m {
		for j := range m {
			if !n.F[i][j].IsZero() || !n.V[i][j].IsZero() {
				m[i][j] = f.Minus(n.F[i][j], n.V[i][j])
			}
		}
		if s.Model.Discrete {
			m[i][i] = f.Plus(m[i][i], field.Int(1))
		}
	}
	g, blocks := &Growth{Rate: math.NaN()}, m.Blocks()
	if formula := dominantFormula(s, m, blocks); formula != nil {
		g.Quantity = quantity(s, formula)
	}
	if g.Value != nil && len(n.Implicit) > 0 {
		g.Value.Exact = nil
	}
	if g.Value == nil && computable(s, f.Closure(varsOf(m))) {
		g.Quantity = approximately(dominant(s, m, blocks))
	}
	switch {
	case g.Value == nil && g.Formula == nil:
		return nil
	case g.Value == nil:
	case s.Model.Discrete:
		g.Rate = math.Log(math.Abs(g.Value.Float))
	default:
		g.Rate = g.Value.Float
	}
	return g
}

// dominantFormula is nil unless there are few blocks, of at most two rows.
func dominantFormula(s *exact.System, m matrix.Matrix, blocks [][]int) *ast.Expr {
	if len(blocks) > maxWrittenStrains || slices.ContainsFunc(blocks, func(b []int) bool { return len(b) > 2 }) {
		return nil
	}
	f := s.Field
	var formulas []*ast.Expr
	for _, block := range blocks {
		part := m.Part(block)
		if len(block) == 1 {
			formulas = append(formulas, writeDifference(f, part[0][0]))
			continue
		}
		coupling := f.Times(field.Int(4), f.Times(part[0][1], part[1][0]))
		gap := f.Tidy(f.Minus(part[0][0], part[1][1]))
		if f.PrefersNegative(gap.Num()) || f.SignOf(gap) == field.Negative {
			gap = gap.Neg()
		}
		if root, ok := f.ExactRoot(f.Plus(f.Times(gap, gap), coupling)); ok {
			formulas = append(formulas, writeDifference(f, f.Over(f.Plus(f.Plus(part[0][0], part[1][1]), root), field.Int(2))))
			continue
		}
		radicand := field.Join(ast.Pow(f.Write(gap), ast.Int(2)), f.Write(f.Tidy(coupling)))
		if gap.IsZero() {
			radicand = f.Write(f.Tidy(coupling))
		}
		loss := f.Write(f.Tidy(f.Plus(part[0][0], part[1][1]).Neg()))
		formulas = append(formulas, ast.Div(ast.Sub(ast.New(ast.OpSqrt, radicand), loss), ast.Int(2)))
	}
	if len(formulas) == 1 {
		return formulas[0]
	}
	return ast.New(ast.OpMax, formulas...)
}

// writeDifference keeps the outflows together, as in beta - (gamma + mu), unless that is much longer.
func writeDifference(f *field.Field, x poly.Frac) *ast.Expr {
	whole, tidy := f.Write(x), f.Write(f.Tidy(x))
	if field.Size(tidy)+2 < field.Size(whole) {
		return tidy
	}
	return whole
}

// dominant returns the largest real part of an eigenvalue at the values, or the largest modulus in
// discrete time. What rounding cannot tell from no growth is that.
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
