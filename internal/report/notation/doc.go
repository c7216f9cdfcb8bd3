// Package notation chooses how formulas and conditions are written. It changes the form of a result and
// never its value.
//
// Algebra gives the endemic state of the SIR model as mu*N*(beta - gamma - mu)/(beta*(gamma + mu)), where
// a textbook has mu*N*(R0 - 1)/beta. To get from one to the other, the definition of R0 is solved for a
// parameter, here beta = R0*(gamma + mu), and that is put into the formula. Several parameters are tried,
// and the form that is cheapest to read wins. A condition is replaced by one such as R0 > 1 only if the
// prover shows the two to be the same.
//
// The analyses know a [Notation] only as an [exact.Notation]. Start reading at [Notation.Best];
// conditions are in condition.go.
package notation
