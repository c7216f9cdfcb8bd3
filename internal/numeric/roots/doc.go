// Package roots finds zeros of functions in floating point. A search that finds nothing proves nothing.
//
//   - [Brent] finds a change of sign of a function of one variable, and cannot fail once it has a bracket.
//   - [Multistart] finds the zeros of n equations that Newton's method reaches from many starts, whether they
//     attract or not. The method itself, damped as in Deuflhard's Newton Methods for Nonlinear Problems, is in
//     newton.go.
//   - A [Settler] finds the one zero to which a flow leads from a given start.
//
// The three are independent, and each has its own file.
package roots
