// Package groebner solves polynomial systems over the rationals that have finitely many solutions.
// It is what the search for equilibria falls back on, at given values, when elimination fails.
// Each step is exact, and charges the meter of the ring.
//
// [SolveFinite] works in four steps:
//
//  1. While it can, it branches on the factors of an equation, or substitutes a linear one (solve.go).
//  2. It takes a Gröbner basis of what is left, by Buchberger's algorithm (basis.go).
//  3. If the solutions are finite, the polynomials modulo that basis form a vector space of finite
//     dimension, on which multiplying by a polynomial u is a matrix (quotient.go).
//  4. The eigenvalues of that matrix are the values of u at the solutions, and its eigenvectors give
//     each unknown as a rational function of the eigenvalue (separate.go).
//
// The theory is in Cox, Little and O'Shea: "Ideals, Varieties, and Algorithms" for step 2, and
// chapter 2 of "Using Algebraic Geometry" for steps 3 and 4.
//
// The basis needs another order of terms than package poly keeps, so monomial.go, sum.go and
// scratch.go hold a small arithmetic of their own. Start reading at solve.go.
package groebner
