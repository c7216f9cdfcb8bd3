package ode

// RK4 takes a step of the classical Runge-Kutta method of order 4:
//
//	k1 = f(t, y),   k2 = f(t + h/2, y + h/2*k1),   k3 = f(t + h/2, y + h/2*k2),   k4 = f(t + h, y + h*k3),
//	y1 = y + h/6*(k1 + 2*k2 + 2*k3 + k4).
//
// It is given k1 as F0, and evaluates F1 for the next step. The weighted sum builds up in Y1, so it needs no memory
// of its own. Its dense output is the cubic through the ends.
func RK4(f *Field, s *Step) {
	h, state := s.T1-s.T0, f.State
	n := len(state)
	y, k1, sum, rate := s.Y0[:n], s.F0[:n], s.Y1[:n], f.Rate[:n] // equal lengths spare the checks of bounds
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
	for i := range state { // for a few compartments this is quicker than copy
		last[i] = rate[i]
	}
	s.taken(hermite{})
}
