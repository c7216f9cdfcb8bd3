package ode

import (
	"math"

	"epic/internal/operator"
)

// The control of the step size, as in DOP853.
const (
	// Error3Weight blends the two estimates of the error. With e5 of order 5 and e3 of order 3, the estimate
	// e5²/sqrt(e5² + Error3Weight*e3²) shrinks as the eighth power of the step.
	Error3Weight = 0.01
	// The next step is ExplicitSafety times the one that would just meet the tolerance, so that few are rejected.
	ExplicitSafety = 0.8
	// MaxExplicitFactor is the most that a step grows, since the estimate holds only for steps of like size.
	MaxExplicitFactor = 6
)

// Explicit is Dormand and Prince's method of order 8, with dense output of order 7. Stage j evaluates
//
//	k[j] = f(t + Nodes[j]*h, y + h*(sum over i < j of Weights[j][i]*k[i])).
//
// A step takes twelve stages. Dense output takes three more, and only when it is asked for.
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

// stages takes the stages from first to last, given the rates of the one before.
// The newest rates are added last, so that the rest of a sum need not wait for
// them; until then their place in k holds zero, as do those of later stages.
func (m *Explicit) stages(s *Step, h float64, newest []float64, first, last int) {
	f, ks := m.field, m.k
	state, y, rate := f.State[:len(ks)], s.Y0[:len(ks)], f.Rate[:len(ks)]
	newest = newest[:len(ks)]
	for stage := first; stage <= last; stage++ {
		w := &Weights[stage]
		before := (stage - 1) & 15 // the mask changes nothing, but spares the checks of bounds
		hw := h * w[before]
		// Copies stay in registers, where the table would be read again after each store.
		w0, w2, w3, w4, w5, w6, w7, w8, w9 := w[0], w[2], w[3], w[4], w[5], w[6], w[7], w[8], w[9]
		// A loop over the weights takes twice as long as these sums. Those left out are zero.
		switch {
		case stage <= 5:
			for i := range ks {
				k, r := &ks[i], newest[i]
				state[i], k[before] = y[i]+h*(w0*k[0]+w2*k[2]+w3*k[3])+hw*r, r
			}
		case stage <= 8:
			for i := range ks {
				k, r := &ks[i], newest[i]
				state[i], k[before] = y[i]+h*(w0*k[0]+w3*k[3]+w4*k[4]+w5*k[5]+w6*k[6])+hw*r, r
			}
		case stage <= 11:
			for i := range ks {
				k, r := &ks[i], newest[i]
				sum := w0*k[0] + w3*k[3] + w4*k[4] + w5*k[5] + w6*k[6] + w7*k[7] + w8*k[8] + w9*k[9]
				state[i], k[before] = y[i]+h*sum+hw*r, r
			}
		case stage == Stages:
			for i := range ks {
				k, r := &ks[i], newest[i]
				k[before], m.lastStage[i] = r, state[i]
				state[i] = y[i] + h*combine(w, k)
			}
		default:
			for i := range ks {
				k, r := &ks[i], newest[i]
				state[i], k[before] = y[i]+h*(combine(w, k)+w[12]*k[12]+w[13]*k[13])+hw*r, r
			}
		}
		*f.Time = s.T1 // exactly, since a switch may flip just after it
		if Nodes[stage] < 1 {
			*f.Time = s.T0 + Nodes[stage]*h
		}
		f.Eval()
		newest = rate
	}
}

// combine returns a weighted sum of the stages of a step. The result, the estimates of the error and the dense output
// all give the stages 1 to 4 the weight 0.
func combine(w, k *[16]float64) float64 {
	return w[0]*k[0] + w[5]*k[5] + w[6]*k[6] + w[7]*k[7] + w[8]*k[8] + w[9]*k[9] + w[10]*k[10] + w[11]*k[11]
}

// Try attempts the step s.
func (m *Explicit) Try(s *Step) Outcome {
	h := s.T1 - s.T0
	clear(m.k)
	m.stages(s, h, s.F0, 1, Stages)
	copy(s.Y1, m.field.State)
	copy(s.F1, m.field.Rate)
	s.taken(m)

	// The largest error counts, not the mean, so that one compartment in thousands is not lost.
	var out Outcome
	for i := range m.k {
		k := &m.k[i]
		e5, e3 := combine(&Error5, k), combine(&Error3, k)
		if !operator.Finite(e5) || !operator.Finite(s.Y1[i]) || !operator.Finite(s.F1[i]) {
			return Outcome{Error: math.Inf(1), Factor: MinFactor, Worst: i}
		}
		if e5 == 0 {
			continue
		}
		ratio := e3 / e5
		e := math.Abs(h*e5) / (m.tolerance.allowed(i, s.Y0[i], s.Y1[i]) * math.Sqrt(1+Error3Weight*ratio*ratio))
		if e > out.Error {
			out.Error, out.Worst = e, i
		}
	}
	eighthRoot := math.Sqrt(math.Sqrt(math.Sqrt(out.Error)))
	out.Factor = min(MaxExplicitFactor, max(MinFactor, ExplicitSafety/eighthRoot))
	return out
}

// Stiffness estimates the size of the last step times the fastest rate of
// decay. The last stage and the result are two states at one time, so |Δf|/|Δy| between them estimates that rate.
// The method is stable up to about 6.
func (m *Explicit) Stiffness(s *Step) float64 {
	var rates, states float64
	for i := range m.k {
		weight := 1 / m.tolerance.allowed(i, s.Y0[i], s.Y1[i])
		df := (s.F1[i] - m.k[i][Stages-1]) * weight
		dy := (s.Y1[i] - m.lastStage[i]) * weight
		rates += df * df
		states += dy * dy
	}
	if states == 0 {
		return 0
	}
	return s.width * math.Sqrt(rates/states)
}

// interpolate takes the further stages, and adds their correction to the cubic through the ends. Where a stage has
// no value, the cubic stays.
func (m *Explicit) interpolate(s *Step) {
	h := s.width
	m.stages(s, h, s.F1, Stages+1, len(Nodes)-1)
	hermite{}.interpolate(s)
	for i := range m.k {
		var d [4]float64
		for row := range d {
			w, k := &denseWeights[row], &m.k[i]
			d[row] = combine(w, k) + w[12]*k[12] + w[13]*k[13] + w[14]*k[14] + w[15]*m.field.Rate[i]
		}
		// Add x²(1-x)² times d0 + x(d1 + (1-x)(d2 + x d3)), in powers of x.
		q0, q1, q2, q3 := h*d[0], h*(d[1]+d[2]), h*(d[3]-d[2]), -h*d[3]
		if !operator.Finite(q0 + q1 + q2 + q3) {
			continue
		}
		p := &s.curves[i]
		p[2] += q0
		p[3] += q1 - 2*q0
		p[4], p[5], p[6], p[7] = q2-2*q1+q0, q3-2*q2+q1, q2-2*q3, q3
	}
}
