// Package delay answers two questions that only a model with constant delays raises.
//
// What is the characteristic equation of an equilibrium? Putting exp(λ*t) into the linearised model gives
// det(λ*I - J) = 0, where each derivative by a value at t - lag has the factor exp(-λ*lag). [Formulas]
// writes that exactly, in factors (equation.go).
//
// Which members of a line of equilibria are stable? The equation has infinitely many roots and no finite
// test, so [Along] counts the growing ones at samples of the line (family.go).
//
// The linearisation comes from package steady, and the count of roots from package spectrum.
package delay
