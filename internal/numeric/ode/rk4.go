package ode

// RK4 takes a step of the classical Runge-Kutta method of order 4.
func RK4(f *Field, s *Step) {
	h, state := s.T1-s.T0, f.State
	n := len(state)
	y, k1, sum, rate := s.Y0[:n], s.F0[:n], s.Y1[:n], f.Rate[:n]
	half := h / 2

	*f.Time = s.T0 + half
	for i := range state {
		state[i] = y[i] + half*k1[i]
	}
	f.Eval()
	for i := range state {
		state[i], sum[i] = y[i]+half*rate[i], k1[i]+2*rate[i]
	}
	f.Eval()
	*f.Time = s.T1
	for i := range state {
		state[i], sum[i] = y[i]+h*rate[i], sum[i]+2*rate[i]
	}
	f.Eval()
	sixth := h / 6
	for i := range state {
		next := y[i] + sixth*(sum[i]+rate[i])
		state[i], sum[i] = next, next
	}
	f.Eval()
	last := s.F1[:n]
	for i := range state {
		last[i] = rate[i]
	}
	s.taken(hermite{})
}
