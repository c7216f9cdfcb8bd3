package ode

import "math"

// Explicit is Dormand and Prince's method of order 8, with dense output of order 7.
type Explicit struct {
	field     *Field
	tolerance *Tolerance
	k         [][16]float64 // the stages of each compartment
	lastStage []float64     // the state at which the last stage was taken
}

// NewExplicit returns the method for a field. It follows later changes to both arguments.
func NewExplicit(f *Field, tol *Tolerance) *Explicit {
	n := len(f.State)
	return &Explicit{field: f, tolerance: tol, k: make([][16]float64, n), lastStage: make([]float64, n)}
}

func (m *Explicit) stage(s *Step, h float64, stage int) {
	f, weights := m.field, Weights[stage][:stage]
	state, y, rate := f.State[:len(m.k)], s.Y0[:len(m.k)], f.Rate[:len(m.k)]
	for i := range m.k {
		k, sum := m.k[i][:stage], 0.0
		for j, w := range weights {
			sum += w * k[j]
		}
		state[i] = y[i] + h*sum
	}
	if *f.Time = s.T1; Nodes[stage] < 1 {
		*f.Time = s.T0 + Nodes[stage]*h
	}
	f.Eval()
	for i := range m.k {
		m.k[i][stage] = rate[i]
	}
}

// Try attempts the step s.
func (m *Explicit) Try(s *Step) Outcome {
	h := s.T1 - s.T0
	for i := range m.k {
		m.k[i][0] = s.F0[i]
	}
	for stage := 1; stage < Stages; stage++ {
		m.stage(s, h, stage)
	}
	copy(m.lastStage, m.field.State)
	m.stage(s, h, Stages)
	copy(s.Y1, m.field.State)
	copy(s.F1, m.field.Rate)
	s.taken(m)

	// The largest error counts, not the mean, so that one compartment in thousands is not lost.
	var out Outcome
	for i := range m.k {
		k := &m.k[i]
		var e5, e3 float64
		for j := range Stages {
			e5 += Error5[j] * k[j]
			e3 += Error3[j] * k[j]
		}
		if !finite(e5) || !finite(s.Y1[i]) || !finite(s.F1[i]) {
			return Outcome{Error: math.Inf(1), Factor: 0.2, Worst: i}
		}
		if e5 == 0 {
			continue
		}
		ratio := e3 / e5
		e := math.Abs(h*e5) / (m.tolerance.allowed(i, s.Y0[i], s.Y1[i]) * math.Sqrt(1+0.01*ratio*ratio))
		if e > out.Error {
			out.Error, out.Worst = e, i
		}
	}
	out.Factor = min(6, max(0.2, 0.8/math.Sqrt(math.Sqrt(math.Sqrt(out.Error)))))
	return out
}

// Stiffness estimates the size of the last step times the fastest rate of
// decay, from two evaluations at its end. The method is stable up to about 6.
func (m *Explicit) Stiffness(s *Step) float64 {
	var rates, states float64
	for i := range m.k {
		weight := 1 / m.tolerance.allowed(i, s.Y0[i], s.Y1[i])
		df, dy := (m.k[i][Stages]-m.k[i][Stages-1])*weight, (s.Y1[i]-m.lastStage[i])*weight
		rates, states = rates+df*df, states+dy*dy
	}
	if states == 0 {
		return 0
	}
	return s.width * math.Sqrt(rates/states)
}

func (m *Explicit) interpolate(s *Step) {
	h := s.width
	for stage := Stages + 1; stage < len(Nodes); stage++ {
		m.stage(s, h, stage)
	}
	hermite{}.interpolate(s)
	for i := range m.k {
		var d [4]float64
		for row := range d {
			for j, k := range &m.k[i] {
				d[row] += DenseWeights[row][j] * k
			}
		}
		// Add x²(1-x)² times d0 + x(d1 + (1-x)(d2 + x d3)), in powers of x.
		q0, q1, q2, q3 := h*d[0], h*(d[1]+d[2]), h*(d[3]-d[2]), -h*d[3]
		if !finite(q0 + q1 + q2 + q3) {
			continue
		}
		p := &s.curves[i]
		p[2] += q0
		p[3] += q1 - 2*q0
		p[4], p[5], p[6], p[7] = q2-2*q1+q0, q3-2*q2+q1, q2-2*q3, q3
	}
}
