// Package interval encloses the value of an expression between rational bounds. It settles the sign of a number
// such as exp(1) - 2.718 for certain, and bounds a function over a whole range of its variables.
//
// The bounds are rigorous. They are equal wherever exact operands have a result that is plainly rational, and are
// otherwise rounded outwards to a chosen precision. A transcendental function is brought to a small argument by
// its identities, and then summed as a power series with a proved bound on the error (series.go). On an interval it
// is evaluated at the ends, and at any extremes between them.
//
// Everything charges a meter, and so must run inside its Try.
//
// Start with [Eval] in eval.go. The arithmetic is in arith.go, conditions are in logic.go, and the functions are in
// power.go, exp.go and trig.go. A new function of the language needs a case in the method unary of eval.go.
package interval
