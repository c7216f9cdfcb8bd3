// Package equilibria finds the equilibria of a model twice: as formulas for generic parameters, and afresh
// as numbers at the values that the model gives them. The second is no mere substitution, because special
// values can make a formula 0/0, or give equilibria that no formula covers.
//
// [Find] gives the formulas. The exact system solves the equations (general.go). Each solution, or branch,
// is then written for a reader with the condition that it is feasible (describe.go and point.go, and root.go
// if it rests on a root of a polynomial), and package stability adds the condition that it is stable.
//
// [Solve] gives the numbers, which are called states. It tries elimination, then a Gröbner basis
// (values.go), and finds each real root and its eigenvalues in exact arithmetic (exact.go). Only where
// that fails does a numerical search take over (search.go).
//
// Either result has a Gap, which is nil only if it is proved that no equilibrium is missing.
package equilibria
