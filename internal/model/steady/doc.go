// Package steady holds the equilibrium equations of a model in floating point, and the one numerical
// search for their solutions. The analyses come here when algebra cannot solve a model.
//
// Setting the rates to zero seldom gives isolated points: a conserved sum leaves one rate redundant, and a
// counter never comes to rest. So [WithTotals] first writes a model in which each redundant rate gives way
// to "total - sum", and each counter is held at 0. With delays a sum may be conserved only together with
// what is in transit, which is a [Balance].
//
// [Equations] are the compiled rates and Jacobian of such a model. [Equations.Search] runs Newton's method
// from many starts, and keeps what is feasible and at rest to within rounding. It proves nothing about what
// it does not find. Start with equations.go and search.go.
//
// Stability is left to package spectrum, for which two types make the matrices. A [Judge] serves a single
// state of a model without delays, and estimates how far the error of that state moves the eigenvalues.
// A [Lineariser] serves many states and parameter values, with or without delays.
package steady
