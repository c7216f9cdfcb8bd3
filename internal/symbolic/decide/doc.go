// Package decide settles whether a condition holds for all values of some real variables, and gives
// an exact counterexample if it does not. It is sound but not complete: a problem may stay open.
//
// # Method
//
// A [Problem] has a hypothesis and a goal. Both are conditions made of arithmetic, roots,
// exponentials, logarithms and switches such as max, and may speak of the eigenvalues of a matrix.
//
//  1. The hypothesis is split into regions, in each of which its equations are solved for some of
//     the variables (region.go, equations.go).
//  2. In each region the failure, "the hypothesis holds and the goal does not", is compiled to a
//     formula in the signs of polynomials (compile.go, formula.go). Switches become cases
//     (piecewise.go), and the stability of a matrix the Routh-Hurwitz conditions (spectrum.go).
//  3. The goal is proved if package prove excludes every case of the failure (proof.go). Square
//     roots are squared away, and exp and ln are bounded by their tangents (lemmas.go). A region
//     with finitely many points is judged at each.
//  4. A counterexample is sought among samples (search.go), and at and between the exact roots along
//     lines (line.go). It counts only if an exact evaluation of the condition as it was written
//     confirms it (evaluate.go). Floating point only ever chooses what to try.
//
// These steps are tried on the problem as it stands and on several restatements of it. Start reading
// at the table of those strategies, in strategy.go.
//
// # Budget
//
// All work is charged to a [budget.Meter], and every function must run inside that meter's Try.
// A step that runs out of work has found nothing, which is why the errors of Try are dropped
// throughout. The order of the steps and their limits therefore decide which problems stay open.
package decide
