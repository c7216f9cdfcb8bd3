// Package algebraic computes with real algebraic numbers, and its answers are certain. It finds the real
// roots of a polynomial, the sign and value of a rational function at a root, and the eigenvalues of a
// matrix of such functions. An equilibrium at given values is such a root, so this decides whether it is
// feasible and stable, also exactly at a threshold.
//
// One principle runs through it. What is not zero is shown so by error bounds, at a precision that
// doubles until they decide. What is zero is shown so by exact division by the root's minimal polynomial.
//
// Start reading at root.go, and go on by the question:
//
//   - Where are the roots? isolate.go separates them by continued fractions and Descartes' rule of signs,
//     bracket.go narrows them, and between.go finds round numbers between them.
//   - What is a function there? value.go evaluates it with a bound on the error.
//   - What are the eigenvalues? spectrum.go chooses the method, charpoly.go gives the characteristic
//     polynomial, and aberth.go encloses its roots. degenerate.go and field.go split off those that
//     bounds cannot place: repeated ones, and those on the imaginary axis or the unit circle.
//
// Everything charges a meter, and so must run inside its Try. A Root stays valid when the meter
// unwinds, and is not safe for concurrent use.
package algebraic
