// Package prove shows that conditions on the signs of polynomials cannot hold together.
//
// The method is the one used by hand, and is sound but not complete:
//
//  1. The range of each variable is mapped onto the positive numbers.
//  2. An equation that is linear in a variable removes it. An inequality that is linear in one
//     replaces it by the slack, which is positive again.
//  3. There is a contradiction when a polynomial should be positive and all its coefficients are
//     negative, or when the conditions on one variable fail at and between all their real roots.
//
// Where no step of the second kind applies, the search splits on the sign of a factor, asks for a
// discriminant, or splits on which of two variables is the larger. Samples in floating point only ever
// end a search early.
//
// Start reading at [Prover.Impossible]. The search is in search.go, its steps are in moves.go, and what
// it works on is in system.go. simplify.go uses the prover to shorten conditions for a reader.
package prove
