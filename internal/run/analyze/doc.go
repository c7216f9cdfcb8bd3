// Package analyze runs the whole analysis of a model within one budget, and keeps what is known when a part
// of it runs out. It computes little itself: it calls the analyses in order, divides the work among them,
// and fills in a [findings.Analysis].
//
// The budget counts work and not time, so a model gets the same result on every machine. The order is that of
// importance to a reader:
//
//  1. the structure and the Jacobian, R0 (r0.go), and the equilibria with their stability (analyze.go);
//  2. which formula gives each equilibrium at the model's values (origin.go);
//  3. what is special to delays (delays.go), and where a simulation goes (fate.go);
//  4. thresholds (thresholds.go) and closed forms (closed.go), which get only a small part of the budget.
//
// Along the way the parts are checked against each other, and what fails is withheld (audit.go).
//
// Start reading at [Run].
package analyze
