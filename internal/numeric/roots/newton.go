package roots

// Newton's method for unknowns that may differ by many powers of ten, as a population and its few infected
// do. Each unknown is therefore measured against its own size, and each residual against the size of its
// terms. Where the Jacobian is singular, as on a family of roots, the step is the shortest that fits best.

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/lapack/lapack64"
	"gonum.org/v1/gonum/mat"

	"epic/internal/operator"
)

// A System is n equations in n unknowns.
type System struct {
	// F sets f to the residuals at x. It may give NaN where they are undefined.
	F func(x, f []float64)
	// Jacobian sets the n*n derivatives, row by row; they start as zeros. If nil, differences serve.
	Jacobian func(x, j []float64)
	// Scale is a typical size of each unknown, and positive. If nil, all are 1.
	Scale []float64
}

// tiny stands in for a zero that would be divided by, or never be reached.
const tiny = 1e-300

func allFinite(values []float64) bool { return operator.FirstNonFinite(values) < 0 }

// When the iteration ends, and when its result counts as a root. Steps are relative to the unknowns.
const (
	// maxIterations is enough for the linear convergence to a triple root.
	maxIterations = 200
	// An unknown is measured against itself down to the share stepFloor of its scale.
	stepFloor = 1e-8
	// At fullPrecision all digits are right. A step below stalledStep that no longer shrinks is rounding,
	// which stops a double root at half the digits.
	fullPrecision, stalledStep = 1e-15, 1e-7
	// The last step must be below acceptedStep, the third of the digits that a triple root keeps.
	acceptedStep = 1e-5
	// Each residual must be below acceptedResidual of its terms, in which an unknown counts as at least the
	// share residualFloor of its scale.
	acceptedResidual, residualFloor = 1e-9, 1e-5
)

// newton returns the root that it reaches from start, or false. Where roots form a family it returns a near one.
func newton(s System, start []float64) (root []float64, ok bool) {
	it := newIteration(s, start)
	if len(start) == 0 {
		return it.x, true
	}
	s.F(it.x, it.f)
	if !allFinite(it.f) {
		return nil, false
	}
	last := math.Inf(1)
	for range maxIterations {
		if largest(it.f) == 0 {
			return it.x, true
		}
		if !it.factorJacobian() {
			return nil, false
		}
		it.solve(it.f, it.step)
		size := it.relativeSize(it.step, stepFloor)
		hasStalled := size < stalledStep && size >= last
		if size < fullPrecision || hasStalled || !it.advance() {
			break
		}
		last = size
	}
	hasConverged := it.relativeSize(it.step, stepFloor) < acceptedStep
	if !hasConverged || !it.areSmall(it.x, it.f, acceptedResidual, residualFloor) {
		return nil, false
	}
	it.snapToZero()
	return it.x, true
}

// An iteration is the state of one run of Newton's method.
type iteration struct {
	system                    System
	n                         int
	x, f, step                []float64
	trialX, trialF, trialStep []float64

	jacobian []float64
	// scaled is the Jacobian times rowFactors on the left and units on the right, which bring its entries
	// near 1. It is overwritten by its LU factors.
	rowFactors, units []float64
	scaled            blas64.General
	pivots            []int
	svd               *mat.SVD // nil unless the Jacobian is singular
}

func newIteration(s System, start []float64) *iteration {
	n := len(start)
	vector := func() []float64 { return make([]float64, n) }
	if s.Scale == nil {
		s.Scale = slices.Repeat([]float64{1}, n)
	}
	return &iteration{
		system: s, n: n, x: slices.Clone(start), f: vector(), step: vector(),
		trialX: vector(), trialF: vector(), trialStep: vector(), rowFactors: vector(), units: vector(),
		jacobian: make([]float64, n*n), pivots: make([]int, n),
		scaled: blas64.General{Rows: n, Cols: n, Stride: n, Data: make([]float64, n*n)},
	}
}

// relativeSize returns the length of a step, with each entry divided by its unknown plus a share of its scale.
func (it *iteration) relativeSize(step []float64, floor float64) float64 {
	size := 0.0
	for i, d := range step {
		size = math.Hypot(size, d/(math.Abs(it.x[i])+floor*it.system.Scale[i]))
	}
	return size
}

// differentiate sets the Jacobian at x.
func (it *iteration) differentiate() {
	// A step near the square root of the machine's precision balances rounding against truncation.
	const relativeStep, floor = 1e-8, 1e-2
	clear(it.jacobian)
	if it.system.Jacobian != nil {
		it.system.Jacobian(it.x, it.jacobian)
		return
	}
	copy(it.trialX, it.x)
	for j, x := range it.x {
		it.trialX[j] += relativeStep * (math.Abs(x) + floor*it.system.Scale[j])
		it.system.F(it.trialX, it.trialF)
		for i, f := range it.trialF {
			it.jacobian[i*it.n+j] = (f - it.f[i]) / (it.trialX[j] - x)
		}
		it.trialX[j] = x
	}
}

// Below these, a pivot and a singular value of the scaled Jacobian are the rounding of a zero.
const leastPivot, leastSingularValue = 1e-14, 1e-12

// factorJacobian prepares [iteration.solve] at x, and reports whether there is a Jacobian.
func (it *iteration) factorJacobian() bool {
	it.differentiate()
	if !it.equilibrate() {
		return false
	}
	it.svd = nil
	regular := lapack64.Getrf(it.scaled, it.pivots)
	for i := range it.n {
		regular = regular && math.Abs(it.scaled.Data[i*it.n+i]) > leastPivot
	}
	if regular {
		return true
	}
	it.equilibrate() // again, since the factors have overwritten the matrix
	it.svd = new(mat.SVD)
	return it.svd.Factorize(mat.NewDense(it.n, it.n, it.scaled.Data), mat.SVDThin)
}

// equilibrate sets the scaled Jacobian, and reports whether it is finite.
func (it *iteration) equilibrate() bool {
	for j, x := range it.x {
		it.units[j] = math.Abs(x) + it.system.Scale[j]
	}
	for i := range it.n {
		row, size := it.scaled.Data[i*it.n:][:it.n], tiny
		for j := range row {
			row[j] = it.jacobian[i*it.n+j] * it.units[j]
			size = max(size, math.Abs(row[j]))
		}
		it.rowFactors[i] = 1 / size
		for j := range row {
			row[j] /= size
		}
	}
	return allFinite(it.scaled.Data)
}

// solve sets step to the correction for the residuals f.
func (it *iteration) solve(f, step []float64) {
	for i := range f {
		step[i] = -f[i] * it.rowFactors[i]
	}
	if it.svd == nil {
		lapack64.Getrs(blas.NoTrans, it.scaled, column(step), it.pivots)
	} else if rank := it.svd.Rank(leastSingularValue); rank > 0 {
		it.svd.SolveVecTo(mat.NewVecDense(it.n, step), mat.NewVecDense(it.n, slices.Clone(step)), rank)
	} else {
		clear(step)
	}
	for j := range step {
		step[j] *= it.units[j]
	}
}

// column returns v as a matrix that shares its entries.
func column(v []float64) blas64.General {
	return blas64.General{Rows: len(v), Cols: 1, Stride: 1, Data: v}
}

const (
	// leastDamping is the smallest share of a step that is tried.
	leastDamping = 1e-8
	// A step below undampedStep of the scale is taken untested. So near a root, rounding in the large unknowns
	// would veto progress in the small ones.
	undampedStep = 1e-12
)

// advance moves along the step, and reports whether any share of it helps. A share helps if it shrinks the
// next step, a test that no scaling of the equations affects (Deuflhard's natural monotonicity test).
func (it *iteration) advance() bool {
	size := it.relativeSize(it.step, 1)
	for damping := 1.0; damping > leastDamping; damping /= 2 {
		for i, x := range it.x {
			it.trialX[i] = x + damping*it.step[i]
		}
		it.system.F(it.trialX, it.trialF)
		if !allFinite(it.trialX) || !allFinite(it.trialF) {
			continue
		}
		it.solve(it.trialF, it.trialStep)
		if size < undampedStep || it.relativeSize(it.trialStep, 1) <= (1-damping/4)*size {
			it.x, it.trialX = it.trialX, it.x
			it.f, it.trialF = it.trialF, it.f
			return true
		}
	}
	return false
}

// areSmall reports whether each residual is within a tolerance of the size of its terms, as the Jacobian
// estimates that. An unknown counts as at least the share floor of its scale.
func (it *iteration) areSmall(x, f []float64, tolerance, floor float64) bool {
	for i := range f {
		terms := 0.0
		for j, slope := range it.jacobian[i*it.n:][:it.n] {
			terms += math.Abs(slope) * (math.Abs(x[j]) + floor*it.system.Scale[j])
		}
		if !(math.Abs(f[i]) <= tolerance*terms) {
			return false
		}
	}
	return true
}

// snapToZero makes tiny unknowns exactly zero, if that is a root to within rounding.
func (it *iteration) snapToZero() {
	const tinyShare, rounding = 1e-13, 1e-14
	copy(it.trialX, it.x)
	for i, x := range it.x {
		if math.Abs(x) < tinyShare*it.system.Scale[i] {
			it.trialX[i] = 0
		}
	}
	it.system.F(it.trialX, it.trialF)
	if it.areSmall(it.trialX, it.trialF, rounding, 0) {
		copy(it.x, it.trialX)
	}
}
