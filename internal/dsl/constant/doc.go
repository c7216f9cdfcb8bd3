// Package constant works out the value of an expression while a model is being read, as for the bounds of a loop,
// an index, or the check that a parameter lies in its range.
//
// It computes with fractions where that is cheap, so that 0.1 + 0.2 = 0.3 holds, and in floating point otherwise.
// A comparison that rounding could have decided has no value. What each operator does, and where it has a pole,
// comes from the table of package operator.
//
// Start with [Evaluator.Eval].
package constant
