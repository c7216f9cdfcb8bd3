// Package sweep runs a model at many values of its parameters and initial values, with a row of results for each.
//
// A [Design] turns the number of a row into values: those of a grid, or of a Latin hypercube (McKay,
// Beckman and Conover, 1979). A [Sweep] turns the values into results, such as the final state, a peak or
// R0. No row depends on another, so the results are the same however the rows are shared among cores and
// machines, and they are handed on in blocks, so that memory does not grow with their number.
// A [Ranker] says afterwards which values mattered, by partial rank correlation (Marino, Hogue, Ray and
// Kirschner, 2008).
//
// Read in this order: design.go for the values, sweep.go for what is compiled once, columns.go for how a
// result is taken apart, worker.go and row.go for the rows, and run.go for their sharing among cores.
package sweep
