package optimize

import (
	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/lapack/lapack64"

	"epic/internal/operator"
)

// ridge keeps the curvature positive definite where variables act only together.
const ridge = 1e-12

// A stepper minimises a damped quadratic over a box by the primal active-set
// method (Nocedal and Wright, Numerical Optimization, section 16.5).
type stepper struct {
	lo, hi, d    []float64
	held         []bool
	free         []int
	matrix, goal []float64
}

func newStepper(n int) *stepper {
	vector := func() []float64 { return make([]float64, n) }
	return &stepper{lo: vector(), hi: vector(), d: vector(), goal: vector(), held: make([]bool, n), matrix: make([]float64, n*n)}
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
		s.held[j] = s.lo[j] == s.hi[j] || q.Curvature[j*n+j] < 1e-280
	}
	for range 4*n + 4 {
		if !s.aim(q, damping) || !s.advance() && !s.release(q, damping) {
			break
		}
	}
	return s.d
}

// aim sets goal to the minimum over the variables that are not held.
func (s *stepper) aim(q *Quadratic, damping float64) bool {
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
	share, blocker, wall := 1.0, -1, 0.0
	for a, j := range s.free {
		if reach := min(max(s.goal[a], s.lo[j]), s.hi[j]); reach != s.goal[a] {
			if part := (reach - s.d[j]) / (s.goal[a] - s.d[j]); part < share {
				share, blocker, wall = part, j, reach
			}
		}
	}
	for a, j := range s.free {
		s.d[j] += share * (s.goal[a] - s.d[j])
	}
	if blocker >= 0 {
		s.d[blocker], s.held[blocker] = wall, true
	}
	return blocker >= 0
}

// release frees a variable that pulls away from its bound, if there is one.
func (s *stepper) release(q *Quadratic, damping float64) bool {
	n := len(s.d)
	for j, held := range s.held {
		if !held || s.lo[j] == s.hi[j] || q.Curvature[j*n+j] < 1e-280 {
			continue
		}
		slope := q.Slope[j] + operator.Dot(q.Curvature[j*n:(j+1)*n], s.d) + damping*s.d[j]
		if s.d[j] == s.lo[j] && slope < 0 || s.d[j] == s.hi[j] && slope > 0 {
			s.held[j] = false
			return true
		}
	}
	return false
}
