// Package roots finds zeros of functions and eigenvalues of matrices, in floating
// point. A search that finds nothing proves nothing.
package roots

import (
	"math"
	"slices"

	"epic/internal/operator"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/lapack/lapack64"
	"gonum.org/v1/gonum/mat"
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

const (
	maxIterations = 200 // enough for the linear convergence to a triple root
	leastDamping  = 1e-8
	// An unknown counts as converged relative to itself, down to this share of its scale.
	scaleShare = 1e-8
)

// newton returns the root that it reaches from start, or false. Where roots
// form a family it returns a near one.
//
// A step is damped until it shrinks the next one, a test that no scaling of the
// equations affects (Deuflhard's natural monotonicity test).
func newton(s System, start []float64) (root []float64, ok bool) {
	w := newWork(s, start)
	if len(start) == 0 {
		return w.x, true
	}
	if s.F(w.x, w.f); !allFinite(w.f) {
		return nil, false
	}
	last := math.Inf(1)
	for range maxIterations {
		if !slices.ContainsFunc(w.f, func(f float64) bool { return f != 0 }) {
			return w.x, true
		}
		if !w.linearise() {
			return nil, false
		}
		w.solve(w.f, w.step)
		size := w.norm(w.step, scaleShare)
		// The second test ends a search that rounding has brought to a halt.
		if size < 1e-15 || size < 1e-7 && size >= last || !w.advance() {
			break
		}
		last = size
	}
	if !(w.norm(w.step, scaleShare) < 1e-5) || !w.small(w.x, w.f, 1e-9, 1e-5) {
		return nil, false
	}
	w.snap()
	return w.x, true
}

type work struct {
	System
	n                         int
	x, f, step                []float64
	trialX, trialF, trialStep []float64

	jacobian    []float64
	rows, units []float64 // the factors that bring the entries near 1
	scaled      blas64.General
	pivots      []int
	svd         *mat.SVD // nil unless the Jacobian is singular
}

func newWork(s System, start []float64) *work {
	n := len(start)
	vector := func() []float64 { return make([]float64, n) }
	if s.Scale == nil {
		s.Scale = slices.Repeat([]float64{1}, n)
	}
	return &work{
		System: s, n: n, x: slices.Clone(start), f: vector(), step: vector(),
		trialX: vector(), trialF: vector(), trialStep: vector(), rows: vector(), units: vector(),
		jacobian: make([]float64, n*n), pivots: make([]int, n),
		scaled: blas64.General{Rows: n, Cols: n, Stride: n, Data: make([]float64, n*n)},
	}
}

func allFinite(values []float64) bool {
	return operator.FirstNonFinite(values) < 0
}

func (w *work) norm(step []float64, share float64) float64 {
	size := 0.0
	for i, d := range step {
		size = math.Hypot(size, d/(math.Abs(w.x[i])+share*w.Scale[i]))
	}
	return size
}

func (w *work) differentiate() {
	if clear(w.jacobian); w.Jacobian != nil {
		w.Jacobian(w.x, w.jacobian)
		return
	}
	copy(w.trialX, w.x)
	for j, x := range w.x {
		w.trialX[j] += 1e-8 * (math.Abs(x) + 1e-2*w.Scale[j])
		w.F(w.trialX, w.trialF)
		for i, f := range w.trialF {
			w.jacobian[i*w.n+j] = (f - w.f[i]) / (w.trialX[j] - x)
		}
		w.trialX[j] = x
	}
}

// linearise factors the Jacobian at x, and reports whether it has one.
func (w *work) linearise() bool {
	if w.differentiate(); !w.equilibrate() {
		return false
	}
	w.svd = nil
	regular := lapack64.Getrf(w.scaled, w.pivots)
	for i := range w.n {
		regular = regular && math.Abs(w.scaled.Data[i*w.n+i]) > 1e-14
	}
	if regular {
		return true
	}
	w.equilibrate()
	w.svd = new(mat.SVD)
	return w.svd.Factorize(mat.NewDense(w.n, w.n, w.scaled.Data), mat.SVDThin)
}

func (w *work) equilibrate() bool {
	for j, x := range w.x {
		w.units[j] = math.Abs(x) + w.Scale[j]
	}
	for i := range w.n {
		row, largest := w.scaled.Data[i*w.n:][:w.n], 1e-300
		for j := range row {
			row[j] = w.jacobian[i*w.n+j] * w.units[j]
			largest = max(largest, math.Abs(row[j]))
		}
		w.rows[i] = 1 / largest
		for j := range row {
			row[j] /= largest
		}
	}
	return allFinite(w.scaled.Data)
}

// solve sets step to the correction for the residuals f: the shortest that fits best, if the Jacobian is singular.
func (w *work) solve(f, step []float64) {
	for i := range f {
		step[i] = -f[i] * w.rows[i]
	}
	if w.svd == nil {
		lapack64.Getrs(blas.NoTrans, w.scaled, blas64.General{Rows: w.n, Cols: 1, Stride: 1, Data: step}, w.pivots)
	} else if rank := w.svd.Rank(1e-12); rank > 0 {
		w.svd.SolveVecTo(mat.NewVecDense(w.n, step), mat.NewVecDense(w.n, slices.Clone(step)), rank)
	} else {
		clear(step)
	}
	for j := range step {
		step[j] *= w.units[j]
	}
}

// advance moves along the step, and reports whether any share of it helps.
func (w *work) advance() bool {
	size := w.norm(w.step, 1)
	for damping := 1.0; damping > leastDamping; damping /= 2 {
		for i, x := range w.x {
			w.trialX[i] = x + damping*w.step[i]
		}
		if w.F(w.trialX, w.trialF); !allFinite(w.trialX) || !allFinite(w.trialF) {
			continue
		}
		// So near a root, rounding in the large unknowns would veto progress in the small ones.
		if w.solve(w.trialF, w.trialStep); size < 1e-12 || w.norm(w.trialStep, 1) <= (1-damping/4)*size {
			w.x, w.trialX, w.f, w.trialF = w.trialX, w.x, w.trialF, w.f
			return true
		}
	}
	return false
}

// small reports whether each residual is within tolerance of the sizes of its terms.
func (w *work) small(x, f []float64, tolerance, share float64) bool {
	for i := range f {
		terms := 0.0
		for j, slope := range w.jacobian[i*w.n:][:w.n] {
			terms += math.Abs(slope) * (math.Abs(x[j]) + share*w.Scale[j])
		}
		if !(math.Abs(f[i]) <= tolerance*terms) {
			return false
		}
	}
	return true
}

// snap makes tiny unknowns exactly zero, if that is a root too.
func (w *work) snap() {
	for i, x := range w.x {
		if w.trialX[i] = x; math.Abs(x) < 1e-13*w.Scale[i] {
			w.trialX[i] = 0
		}
	}
	if w.F(w.trialX, w.trialF); w.small(w.trialX, w.trialF, 1e-14, 0) {
		copy(w.x, w.trialX)
	}
}
