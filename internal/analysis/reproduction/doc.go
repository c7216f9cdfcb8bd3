// Package reproduction finds the basic reproduction number R0, by the next-generation matrix (van den
// Driessche and Watmough 2002; Allen and van den Driessche 2008 in discrete time). Near a disease-free
// state, the infected compartments x follow
//
//	x' = (F - V)*x,
//
// where F holds the new infections, and V all transitions among the infected and out of them. V^-1 gives the
// time that one case spends in each compartment, so F*V^-1 counts the cases that it causes. R0 is the
// spectral radius of that matrix. If F has no negative entry and V is a regular M-matrix, a few cases die
// out when R0 < 1, and multiply when R0 > 1. docs/r0.md gives the rules as a user sees them.
//
// The algebra is sure, but it rests on choices that depend on the values: which disease-free state
// the model goes to, and which gains must count as new infections for V to be an M-matrix. So the work
// has two halves.
//
// A [Calculator] makes these choices in floating point, and gives the number as a [Reading]. Start at
// calculator.go. It compiles the model (compiled.go), chooses the state (state.go) by following the model
// without its infection (diseasefree.go), and linearises there (matrices.go). standins.go deals with missing
// values, and growth.go checks the result. A [Function] wraps all that for sweeps and fits.
//
// [Find] then looks for formulas, and keeps only those that agree with that number. Start at
// reproduction.go. stateformula.go proposes formulas for the state, strain.go finds those of the spectral
// radius, and susceptible.go gives the number for a wholly susceptible population.
package reproduction
