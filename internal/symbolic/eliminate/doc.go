// Package eliminate finds the solutions of polynomial equations whose coefficients hold parameters.
//
// It works as a person would, because that gives the formulas that a person would write:
//
//  1. Factors that cannot vanish are dropped, and so are cases that zero a divisor or leave a range.
//  2. An equation that is a product splits the problem into one case for each factor.
//  3. An unknown that occurs linearly is solved for and put into the rest. Such a pair of an equation
//     and an unknown is called a pivot.
//  4. Where nothing is linear, pseudo-remainders lower the degree, as in Wang's triangular series
//     (Elimination Methods, 2001).
//
// Each case, or branch, ends with formulas for the unknowns in terms of free ones and of one root of
// one polynomial. The parameters are generic: a coefficient that is not zero for all their values
// counts as not zero.
//
// Start reading at [Solve]. The ranking of pivots is in pivot.go, and step 1 in branch.go.
package eliminate
