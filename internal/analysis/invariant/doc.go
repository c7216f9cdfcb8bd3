// Package invariant finds first integrals: functions of the compartments that no solution changes, such as
// S + I - (gamma/beta)*ln(S) in the SIR model.
//
// It looks among the weighted sums of a few candidate functions: the compartments, logarithms of them and of
// linear factors of the rates, and in small models squares and reciprocals. The rate of such a sum is linear
// in the weights. So over a common denominator each monomial gives one linear equation, and the invariants are
// the null space of those equations over the parameters. Each is proved once more in the form that is shown.
//
// Start reading at [Find].
package invariant
