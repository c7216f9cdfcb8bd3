// Package sensitivity extends a model by the derivatives of its solution with respect to some parameters.
//
// If x' = f(x, p), then s = ∂x/∂p obeys the forward sensitivity equations
//
//	s' = (∂f/∂x) s + ∂f/∂p,   s(0) = ∂x(0)/∂p.
//
// They are made by symbolic differentiation, and added to the model as further compartments. So whatever can run the
// model can run them, also in discrete time, with delays, and with events at known times. They do not hold where a
// parameter moves the time of a jump.
//
// Start with [Extend] in sensitivity.go. [Obstacle], in depend.go, finds such jumps.
package sensitivity
