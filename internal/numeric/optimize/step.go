package optimize

import (
	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/lapack/lapack64"

	"epic/internal/operator"
)

const (
	// ridge is the share of each curvature that is added to it. It keeps the matrix positive definite where
	// variables act only together.
	ridge = 1e-12
	// A variable whose curvature is below this has no effect, and its ridge would be close to underflow.
	leastCurvature = 1e-280
)

// A stepper minimises a damped quadratic over a box by the primal active-set method (Nocedal and Wright, Numerical
// Optimization, section 16.5). Some variables are held at their bounds. It moves the others towards their minimum,
// and holds the first that meets a bound. At the minimum it frees one that pulls away from its bound, if any does.
type stepper struct {
	lo, hi []float64 // the bounds of the step
	d      []float64 // the step so far
	held   []bool

	free   []int     // the variables that are not held
	matrix []float64 // their damped curvature
	goal   []float64 // their minimum
}

func newStepper(n int) *stepper {
	vector := func() []float64 { return make([]float64, n) }
	return &stepper{
		lo: vector(), hi: vector(), d: vector(), held: make([]bool, n),
		matrix: make([]float64, n*n), goal: vector(),
	}
}

// confine limits steps from x to the box and the stride.
func (s *stepper) confine(x []float64, box Box, stride float64) {
	for j := range x {
		s.lo[j], s.hi[j] = max(box.Lo[j]-x[j], -stride), min(box.Hi[j]-x[j], stride)
	}
}

// solve returns the best step, which is good until the next call.
func (s *stepper) solve(q *Quadratic, damping float64) []float64 {
	n := len(s.d)
	clear(s.d)
	for j := range n {
		s.held[j] = s.isFixed(q, j)
	}
	maxRounds := 4*n + 4 // each variable is seldom held or freed more than once, but rounding could cycle
	for range maxRounds {
		if !s.findGoal(q, damping) {
			break
		}
		if metBound := s.advance(); !metBound && !s.release(q, damping) {
			break
		}
	}
	return s.d
}

// isFixed reports whether variable j has no room to move, or no effect.
func (s *stepper) isFixed(q *Quadratic, j int) bool {
	return s.lo[j] == s.hi[j] || q.Curvature[j*len(s.d)+j] < leastCurvature
}

// findGoal sets goal to the minimum over the variables that are not held, by Cholesky's method. It reports false if
// that fails.
func (s *stepper) findGoal(q *Quadratic, damping float64) bool {
	n := len(s.d)
	s.free = s.free[:0]
	for j, held := range s.held {
		if !held {
			s.free = append(s.free, j)
		}
	}
	m := len(s.free)
	if m == 0 {
		return true
	}
	for a, j := range s.free {
		s.goal[a] = -q.Slope[j]
		for k, held := range s.held {
			if held {
				s.goal[a] -= q.Curvature[j*n+k] * s.d[k]
			}
		}
		for b, k := range s.free {
			s.matrix[a*m+b] = q.Curvature[j*n+k]
		}
		s.matrix[a*m+a] += damping + ridge*q.Curvature[j*n+j]
	}
	factor, ok := lapack64.Potrf(blas64.Symmetric{N: m, Stride: m, Uplo: blas.Upper, Data: s.matrix})
	if ok {
		lapack64.Potrs(factor, blas64.General{Rows: m, Cols: 1, Stride: 1, Data: s.goal})
	}
	return ok
}

// advance moves towards the goal, and reports whether a bound stopped it.
func (s *stepper) advance() (stopped bool) {
	share := 1.0              // of the way that can be gone
	blocker, bound := -1, 0.0 // the variable that meets a bound first, and that bound
	for a, j := range s.free {
		allowed := min(max(s.goal[a], s.lo[j]), s.hi[j])
		if allowed == s.goal[a] {
			continue
		}
		if part := (allowed - s.d[j]) / (s.goal[a] - s.d[j]); part < share {
			share, blocker, bound = part, j, allowed
		}
	}
	for a, j := range s.free {
		s.d[j] += share * (s.goal[a] - s.d[j])
	}
	if blocker >= 0 {
		s.d[blocker], s.held[blocker] = bound, true
	}
	return blocker >= 0
}

// release frees a variable that pulls away from its bound, if there is one.
func (s *stepper) release(q *Quadratic, damping float64) bool {
	n := len(s.d)
	for j, held := range s.held {
		if !held || s.isFixed(q, j) {
			continue
		}
		slope := q.Slope[j] + operator.Dot(q.Curvature[j*n:(j+1)*n], s.d) + damping*s.d[j]
		pullsUp := s.d[j] == s.lo[j] && slope < 0
		pullsDown := s.d[j] == s.hi[j] && slope > 0
		if pullsUp || pullsDown {
			s.held[j] = false
			return true
		}
	}
	return false
}
