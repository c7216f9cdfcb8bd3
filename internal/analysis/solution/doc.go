// Package solution solves a model in closed form, as functions of t, as far as that is possible.
//
// Two kinds of equation have such solutions:
//
//   - Linear equations with constant coefficients, which may be forced by powers of t, exponentials and
//     sinusoids. They are solved by the Laplace transform (linear.go), which is inverted by residues (invert.go).
//   - A nonlinear equation in one compartment, once the conserved sums have removed the others, as in the SIS
//     model (scalar.go). It may be quadratic (Riccati's or the logistic equation, logistic.go) or of
//     Bernoulli's or Gompertz's type (power.go).
//
// A formula for generic parameters may be 0/0 at the model's own values. The model is then solved again
// for that special case (special.go). Each formula is put back into the equations before it is returned
// (verify.go).
//
// Start reading at [Find].
package solution
