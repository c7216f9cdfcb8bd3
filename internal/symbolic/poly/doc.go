// Package poly is exact algebra on sparse multivariate polynomials over the integers, and on their
// quotients. Every formula that epic derives is computed here. It never sees an expression tree:
// package field translates to and from those.
//
// Values are immutable. Whatever can cost more than a pass over its input is a method of [Ring], which
// charges a budget. Random choices are seeded, and affect only the time taken: a factor is checked by
// division, and coprimality and irreducibility are proved by an image that keeps the degree.
//
// An image of a polynomial is what it becomes modulo a prime, or with numbers in place of some of its
// variables. The hard algorithms all solve their problem for a cheap image, lift the answer back, and
// check it. Von zur Gathen and Gerhard, "Modern Computer Algebra", covers most of them.
//
// Start reading at poly.go, ring.go and frac.go. The other files are:
//
//   - Terms: monomial.go, collect.go and eval.go.
//   - Products and quotients: mul.go and divide.go, on the packed monomials of packed.go.
//   - Images: field.go is arithmetic modulo a prime, modpoly.go has polynomials over that, and dense.go
//     has them over the integers and modulo prime powers.
//   - Gcds and factors: gcd.go and factor.go, which both rest on the Hensel lifting of lift.go.
//     zassenhaus.go factors in one variable.
//   - Elimination: resultant.go, linear.go and det.go.
//   - Number fields: atroot.go and rootgcd.go work at a root of an irreducible polynomial.
package poly
