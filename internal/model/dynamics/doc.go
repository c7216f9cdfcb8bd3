// Package dynamics prepares a model for running, where that takes more than numerics.
//
// Package integrate lies below the algebra and cannot differentiate. So [Compile] gives it the exact
// Jacobian for stiff runs, and writes out the rates of definitions by the chain rule. [Horizon] chooses
// the end of a run for a user who has named none, by a short trial run.
//
// Start with compile.go.
package dynamics
