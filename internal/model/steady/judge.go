package steady

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"epic/ast"
	"epic/internal/model/structure"
	"epic/internal/numeric/code"
	"epic/internal/numeric/spectrum"
	"epic/internal/operator"
	"epic/internal/symbolic/matrix"
)

// A Judge finds the stability of equilibria that are known only in floating point. It takes delayed values
// for present ones, so its verdicts hold only without delays. It belongs to one goroutine.
type Judge struct {
	// Equations are the model's, with its conserved sums at their totals and its counters at 0.
	Equations *Equations

	discrete   bool
	kept       []int          // the compartments whose equation is their own rate
	slopeSizes *code.Function // the sizes of the terms of those rates' derivatives
}

// NewJudge compiles the equilibrium equations of a model at its values.
func NewJudge(st *structure.Structure) (*Judge, error) {
	m := withTotals(st, withoutTransit(st.Conserved))
	equations, err := NewEquations(m, "")
	if err != nil {
		return nil, err
	}
	j := &Judge{Equations: equations, discrete: st.Model.Discrete, kept: st.Kept()}
	var slopes []*ast.Expr
	for _, entry := range j.Equations.entries {
		if _, isKept := slices.BinarySearch(j.kept, entry.Row); isKept {
			slopes = append(slopes, entry.Expr)
		}
	}
	if j.slopeSizes, err = code.NewFunction(m, termSizes(slopes)...); err != nil {
		return nil, err
	}
	return j, nil
}

// A Verdict is what linearisation says of an equilibrium.
type Verdict struct {
	// Eigenvalues are without the zeros of conserved sums and counters, by falling real part. In discrete
	// time they are those of the map.
	Eigenvalues []complex128
	// Stability and Kind are "" if rounding could have decided them.
	Stability matrix.Stability
	Kind      matrix.Kind
}

// At returns the verdict on the equilibrium x, or false if the rates have no derivative there.
func (j *Judge) At(x []float64) (Verdict, bool) {
	n := len(x)
	jacobian := make([]float64, n*n)
	j.Equations.Jacobian(x, jacobian)
	scale := 0.0
	for _, size := range j.slopeSizes.At(0, x) {
		scale = max(scale, math.Abs(size))
	}
	if !j.isSmooth(x, jacobian, scale) {
		return Verdict{}, false
	}
	reduced, ok := schurComplement(mat.NewDense(n, n, jacobian), j.kept)
	if !ok {
		return Verdict{}, false
	}
	border := spectrum.ImaginaryAxis
	if j.discrete { // the map is the identity plus the changes
		border = spectrum.UnitCircle
		for i := range j.kept {
			reduced[i*len(j.kept)+i]++
		}
	}
	values, err := spectrum.Eigenvalues(len(j.kept), reduced)
	if err != nil {
		return Verdict{}, false
	}
	noise := max(spectrum.Noise(scale), StateError*spectrum.Radius(values), j.drift(x, jacobian))
	stability, kind := border.Classify(values, noise)
	return Verdict{Eigenvalues: values, Stability: stability, Kind: kind}, true
}

// The test for smoothness.
const (
	// probeStep is the step as a share of the compartment, which counts as at least probeFloor of the largest.
	probeStep, probeFloor = 1e-8, 1e-2
	// kinkShare is the share of the largest slope by which a difference quotient must miss to show a kink.
	// Curvature and rounding account for far less.
	kinkShare = 1e-2
)

// isSmooth reports whether a feasible step to either side of x changes the rates as the Jacobian says,
// which it does not at a kink or a jump.
func (j *Judge) isSmooth(x, jacobian []float64, scale float64) bool {
	e, n := j.Equations, len(x)
	largest := floats.Norm(x, math.Inf(1))
	here, moved := slices.Clone(e.Rates(x)), slices.Clone(x)
	for column := range x {
		step := probeStep * cmp.Or(max(math.Abs(x[column]), probeFloor*largest), 1)
		for _, h := range []float64{step, -step} {
			moved[column] = x[column] + h
			if moved[column] < e.Lo[column] || moved[column] > e.Hi[column] {
				continue
			}
			there := e.Rates(moved)
			for _, row := range j.kept {
				quotient := (there[row] - here[row]) / h
				if math.Abs(quotient-jacobian[row*n+column]) > kinkShare*scale {
					return false
				}
			}
		}
		moved[column] = x[column]
	}
	return true
}

// rateRounding is the likely rounding of a rate as a share of its terms: a few times the machine's precision.
const rateRounding = 1e-15

// drift estimates how far the eigenvalues move if x moves as far as the rounding of the rates allows. That
// is next to nothing unless two equilibria meet at x. It is then known to only half the digits, and the
// sign of its smallest eigenvalue is chance.
func (j *Judge) drift(x, jacobian []float64) float64 {
	e, n := j.Equations, len(x)
	residuals, sizes := make([]float64, n), e.termSizes.at(x, e.value)
	for _, i := range j.kept {
		// Uneven weights keep the errors of two rates from cancelling.
		residuals[i] = rateRounding * sizes[i] * (1.5 + math.Sin(float64(i)))
	}
	var lu mat.LU
	lu.Factorize(mat.NewDense(n, n, jacobian))
	shift := mat.NewVecDense(n, nil)
	// A poor condition is reported as an error, but is just what is being measured.
	_ = lu.SolveVecTo(shift, false, mat.NewVecDense(n, residuals))
	there := make([]float64, n*n)
	e.Jacobian(floats.AddTo(make([]float64, n), x, shift.RawVector().Data), there)

	// The diagonal, and the geometric means of entries across it, do not depend on the compartments' units.
	largest := 0.0
	for _, entry := range e.entries {
		at, across := entry.Row*n+entry.Column, entry.Column*n+entry.Row
		change := math.Abs(there[at] - jacobian[at])
		if at != across {
			change *= math.Sqrt(math.Abs(jacobian[across] / jacobian[at]))
		}
		if operator.Finite(change) {
			largest = max(largest, change)
		}
	}
	return largest
}

// schurComplement returns, row by row, the Jacobian of the kept compartments when the others follow from
// their own equations. With k for the kept and r for the rest, that is J_kk - J_kr * J_rr^-1 * J_rk.
func schurComplement(full *mat.Dense, kept []int) ([]float64, bool) {
	if len(kept) == 0 {
		return nil, true
	}
	n, _ := full.Dims()
	var rest []int
	for i := range n {
		if !slices.Contains(kept, i) {
			rest = append(rest, i)
		}
	}
	part := func(rows, columns []int) *mat.Dense {
		m := mat.NewDense(len(rows), len(columns), nil)
		m.Apply(func(i, j int, _ float64) float64 { return full.At(rows[i], columns[j]) }, m)
		return m
	}
	reduced := part(kept, kept)
	if len(rest) > 0 {
		var response, correction mat.Dense
		if err := response.Solve(part(rest, rest), part(rest, kept)); err != nil {
			return nil, false
		}
		correction.Mul(part(kept, rest), &response)
		reduced.Sub(reduced, &correction)
	}
	return reduced.RawMatrix().Data, true
}
