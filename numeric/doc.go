// Package numeric runs models in floating point.
//
// [Compile] a model once, and use the [System] as often as needed, with other values each time.
//
// [System.Run] needs no choosing of a solver: it controls the relative error of each compartment, notices
// stiffness, and steps exactly onto events and switches. [System.RK4] takes the fixed steps of the
// classical Runge-Kutta method. For a solver or an analysis of your own, [System.Rates] and
// [System.Jacobian] give the right-hand side and its derivatives as closures that do not allocate.
package numeric
